// Where rows go, said by their neighbours, so that the server can keep what others have moved meanwhile.

const NEIGHBOURS = 20;

const idsOf = (rows) => rows.filter((row) => row.stored).map((row) => row.stored.id);

// The rows that the one at this place is below, or above, the nearest first.
function neighbours(rows, place, below) {
  const side = below ? rows.slice(0, place).reverse() : rows.slice(place + 1);
  return side.filter((row) => row.stored).slice(0, NEIGHBOURS);
}

// A row that has moved down is below the row that it passed last.
export const moveOf = (rows, row, below) => ({ row, below, beside: neighbours(rows, rows.indexOf(row), below) });

// For the server: the moves of stored rows, and then each run of the new rows that are being sent.
export function movesFor(rows, moves, sending) {
  const all = moves.map(({ row, below, beside }) => ({ ids: idsOf([row]), below, beside: idsOf(beside) }));
  let run = null;
  rows.forEach((row, place) => {
    if (row.stored) run = null;
    else if (sending.has(row)) {
      if (!run) all.push((run = { new: [], below: row.below, beside: idsOf(neighbours(rows, place, row.below)) }));
      run.new.push(row.number);
    }
  });
  return all;
}
