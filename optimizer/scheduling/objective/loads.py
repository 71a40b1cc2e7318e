"""What a mode costs other projects: its use of the pools that they wait for, in days of a whole pool."""

import numpy as np
from numpy.typing import NDArray

from optimizer.scheduling.encoding.encoder import Encoding
from optimizer.scheduling.individual import Individual


class Loads:
    def __init__(self, encoding: Encoding) -> None:
        network = self._network = encoding.network
        activities, modes = network.activities, network.modes
        sizes = network.capacity.reshape(-1, encoding.stride).max(axis=1)
        counts = (modes["end_need"] - modes["first_need"]).astype(np.int64)
        # One entry for each need of each mode. Held twins share their needs with the mode that they double.
        self._mode = np.repeat(np.arange(len(modes)), counts)
        within = np.arange(len(self._mode)) - np.repeat(np.cumsum(counts) - counts, counts)
        needs = modes["first_need"][self._mode] + within
        self._pool = encoding.need_rows[needs]
        self._days = network.needs["units"][needs] * modes["days"][self._mode] / np.maximum(sizes[self._pool], 1e-3)
        project = activities["project"][encoding.owners[self._mode]]
        pairs = np.unique(self._pool.astype(np.int64) * len(network.projects) + project)
        users = np.bincount(pairs // len(network.projects), minlength=len(sizes))
        self._is_shared = users >= min(2, len(np.unique(project)))
        self.prices = self._is_shared / max(self._is_shared.sum(), 1)

    def of_modes(self) -> NDArray[np.float32]:
        loads = np.bincount(self._mode, self._days * self.prices[self._pool], len(self._network.modes))
        return loads.astype(np.float32)

    def learn_prices(self, individual: Individual) -> None:
        """Moves the prices towards the pools that a good schedule keeps busiest."""
        is_chosen = np.zeros(len(self._network.modes), bool)
        is_chosen[individual.placements["mode"]] = True
        busy = np.bincount(self._pool, self._days * is_chosen[self._mode], len(self.prices)) * self._is_shared
        if busy.any():
            prices = (self.prices + 0.02 * self._is_shared) * (busy / busy.max()) ** 4
            self.prices = prices / prices.sum()
