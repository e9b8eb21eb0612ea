// What a drawn panel shows, and what does not fit in it.

const SLACK_PX = 1.5;
const words = (element) => element.innerText.replace(/\s+/g, " ").trim();

// Whether any text inside the element lies outside its box, where it is cut off or overlaps.
function spills(element) {
  const box = element.getBoundingClientRect();
  const texts = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (texts.nextNode()) {
    range.selectNodeContents(texts.currentNode);
    const text = range.getBoundingClientRect();
    const beyond = Math.max(box.left - text.left, text.right - box.right, box.top - text.top, text.bottom - box.bottom);
    if (text.width && beyond > SLACK_PX) return true;
  }
  return false;
}

function* overflows(panel, shown) {
  const cut = [...panel.querySelectorAll("h2, [role=gridcell], [role=columnheader], [role=columnheader] button")];
  if (["figures", "nothing"].includes(shown.dataset.shows)) cut.push(panel);
  if (shown.dataset.shows === "figures") cut.push(...shown.firstChild.children);
  for (const element of cut.filter(spills)) yield `"${words(element)}" is cut off`;

  const grid = panel.querySelector("[role=grid]");
  if (!grid) return;
  if (grid.scrollWidth > grid.clientWidth + SLACK_PX) {
    yield `the table is ${grid.scrollWidth} px wide, in ${grid.clientWidth}`;
  }
  // A list may scroll down, but its first row must be whole.
  const first = grid.querySelector("[role=gridcell]");
  if (first?.getBoundingClientRect().bottom > grid.getBoundingClientRect().bottom + SLACK_PX) {
    yield "the first row is taller than the panel";
  }
}

function rows(panel) {
  const headings = [...panel.querySelectorAll("[role=columnheader]")].map(words);
  return [...panel.querySelectorAll("[role=row]")].slice(1).map((row) =>
    Object.fromEntries([...row.querySelectorAll("[role=gridcell]")].map((cell, at) => [headings[at], words(cell)])),
  );
}

export function inspect(panel) {
  const shown = panel?.querySelector("[data-shows]");
  if (!shown) return { errors: [`it was not drawn: ${words(panel ?? document.body)}`] };
  return {
    shows: shown.dataset.shows,
    text: words(shown),
    rows: rows(panel),
    axis_from: shown.plot && shown.plot.scales[shown.plot.series[1].scale].min,
    links: [...shown.querySelectorAll("a")].map((link) => link.getAttribute("href")),
    overflows: [...overflows(panel, shown)],
  };
}
