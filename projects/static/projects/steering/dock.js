// Talks to the server about moves, and shows its answer under the chart.

const FIRST_PAUSE = 70;
const LONGEST_PAUSE = 1000;
const MARGIN = 30;
const dock = document.getElementById("steering");
const [answer, problem, voice] = ["answer", "problem", "voice"].map((id) => document.getElementById(`steering-${id}`));

export const canSteer = dock !== null;

// The lowest point of the window that the dock leaves in view.
export function floor() {
  return canSteer && !dock.hidden ? Math.min(dock.getBoundingClientRect().top, innerHeight) : innerHeight;
}

export function say(words) {
  voice.textContent = words;
}

// `chart` has a `name`, an `element`, `elementOf(activity)`, `redraw(state)` for a new answer, and `settle()` for when
// a move has had one.
export function connect(chart) {
  let drawn = "";
  let turn = 0;
  const isBusy = () => dock.ariaBusy === "true";

  async function ask(fields) {
    const address = `${dock.dataset.address}?chart=${chart.name}&drawn=${drawn}`;
    const post = { method: "POST", body: new URLSearchParams(fields), headers: { "X-CSRFToken": dock.dataset.token } };
    const response = await fetch(address, fields && post);
    if (response.redirected) return { go: location.pathname }; // signed out
    if (!response.ok) throw new Error(response.status === 404 ? "This plan no longer exists." : "Reload the page.");
    return response.json();
  }

  function complain(words) {
    problem.textContent = words;
    problem.hidden = !words;
    dock.hidden = !words && !answer.firstElementChild;
  }

  function uncover(bar) {
    if (bar) scrollBy(0, Math.max(bar.getBoundingClientRect().bottom + MARGIN - floor(), 0));
  }

  function show(state) {
    const hadFocus = dock.contains(document.activeElement) && document.activeElement.value;
    if (state.state !== "trying" || dock.dataset.state !== "trying") answer.innerHTML = state.dock;
    dock.dataset.state = state.state;
    complain(state.problem || problem.textContent);
    if (hadFocus) (answer.querySelector(`[value="${hadFocus}"]`) ?? chart.element).focus({ preventScroll: true });
    say([problem.textContent, state.said].join(" ").trim());
  }

  async function follow(fields) {
    const mine = ++turn;
    dock.ariaBusy = "true";
    complain("");
    try {
      let state = await ask(fields);
      for (let pause = FIRST_PAUSE; mine === turn; pause = Math.min(pause * 1.1, LONGEST_PAUSE)) {
        if (state.go) return location.assign(state.go.includes("?") ? state.go : state.go + location.search);
        if (state.was) {
          await chart.redraw(state);
          drawn = state.trial ?? "";
          document.body.classList.toggle("has-moves", drawn !== "");
        }
        if (mine !== turn) return;
        show(state);
        if (state.state === "empty" && !state.problem && fields?.act.startsWith("undo")) say("No moves are left.");
        if (state.state !== "trying") break;
        await new Promise((resume) => setTimeout(resume, pause));
        state = await ask();
      }
    } catch (error) {
      complain(`That did not work. ${error instanceof TypeError ? "The server cannot be reached." : error.message}`);
      say(problem.textContent);
    }
    if (mine !== turn) return;
    dock.ariaBusy = "false";
    chart.settle();
    if (fields?.act === "move") uncover(chart.elementOf(Number(fields.activity)));
  }

  dock.addEventListener("click", ({ target }) => {
    const button = target.closest("button[name=act]");
    if (button && (!isBusy() || button.value === "dismiss")) follow({ act: button.value, ...button.dataset });
  });

  document.addEventListener("submit", (event) => {
    if (!event.target.matches("[data-move]")) return;
    event.preventDefault();
    event.target.closest("dialog")?.close();
    follow(Object.fromEntries(new FormData(event.target)));
  });

  chart.element.addEventListener("keydown", (event) => {
    if (event.key === "z" && (event.ctrlKey || event.metaKey)) answer.querySelector("[value=undo]")?.click();
  });

  if ("hasMoves" in dock.dataset) follow();
  return {
    move: (fields) => follow({ act: "move", ...fields }),
    isBusy,
    hasMoves: () => drawn !== "",
    panelOf: (activity) => `${dock.dataset.address}${activity}/`,
  };
}
