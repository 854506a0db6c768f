// A field reports its change when a press elsewhere takes the focus. If the page changed then, the thing being
// pressed could move or be replaced before the button came up, and the click would be lost.

const LONGEST_PRESS_MS = 1500; // a native menu keeps the release to itself
let [pressed, timer] = [false, 0];
const waiting = new Set();

function release() {
  pressed = false;
  clearTimeout(timer); // or it would cut a later press short
  setTimeout(() => {
    for (const action of waiting) if (waiting.delete(action)) action();
  });
}

export function afterClick(action) {
  if (!pressed) return action();
  waiting.add(action);
  return (timer = setTimeout(release, LONGEST_PRESS_MS));
}

addEventListener("mousedown", () => (pressed = true), true);
for (const type of ["mouseup", "keydown"]) addEventListener(type, release, true);
