// Fetches the page again, and puts in each part marked data-live that has changed.
(() => {
  const ANSWER_WITHIN_MS = 15000;
  const warning = document.getElementById("unreachable");
  const freshness = () => document.getElementById("freshness").dataset;
  const figuresIn = (page) => page.getElementById("chart-figures")?.textContent ?? "{}";
  const parts = (page) => [...page.querySelectorAll("[data-live]")];
  const FOCUSABLE = "a, button, summary, [tabindex]";
  const nameOf = (item) =>
    item.getAttribute("href") ?? item.closest("details")?.id ?? item.getAttribute("aria-label");
  const served = new Map(parts(document).map((part) => [part.id, null]));
  let figures = figuresIn(document);
  let timer;

  // What the reader has opened, scrolled to or focused stays so.
  function put(part, fresh) {
    const focused = part.contains(document.activeElement) && document.activeElement;
    const alike = (within) =>
      [...within.querySelectorAll(FOCUSABLE)].filter((item) => nameOf(item) === nameOf(focused));
    const place = focused ? alike(part).indexOf(focused) : -1;
    const lefts = [...part.querySelectorAll(".scroll")].map((table) => table.scrollLeft);
    const byId = (id) => fresh.querySelector("#" + CSS.escape(id));
    for (const opened of part.querySelectorAll("details[id][open]")) byId(opened.id)?.setAttribute("open", "");
    for (const chart of part.querySelectorAll(".chart")) byId(chart.id)?.replaceWith(chart);
    part.replaceWith(fresh);
    fresh.querySelectorAll(".scroll").forEach((table, n) => (table.scrollLeft = lefts[n] ?? 0));
    if (focused) {
      fresh.tabIndex = -1;
      (alike(fresh)[place] ?? alike(fresh)[0] ?? fresh).focus({ preventScroll: true });
    }
  }

  async function draw(page) {
    if (figuresIn(page) === figures) return;
    if (!window.Plotly) {
      const script = document.createElement("script");
      script.src = page.querySelector("script[src*=plotly]").getAttribute("src");
      await new Promise((onload, onerror) => document.body.append(Object.assign(script, { onload, onerror })));
    }
    figures = figuresIn(page);
    for (const [id, chart] of Object.entries(JSON.parse(figures))) {
      Plotly.react("chart-" + id, chart.data, chart.layout, { responsive: true, displayModeBar: false });
    }
  }

  async function refresh() {
    let problem = "The server cannot be reached";
    try {
      // Built from its parts, since fetch refuses an address with a password in it.
      const reply = await fetch(location.origin + location.pathname + location.search, {
        headers: { "Propwatch-Refresh": "1", Accept: "text/html" },
        signal: AbortSignal.timeout(ANSWER_WITHIN_MS),
      });
      const page = new DOMParser().parseFromString(await reply.text(), "text/html");
      problem = `The server no longer gives this page (it answers ${reply.status})`;
      if (!reply.ok || !page.getElementById("freshness")) throw new Error(problem);
      for (const fresh of parts(page)) {
        const part = document.getElementById(fresh.id);
        if (!part || served.get(fresh.id) === fresh.outerHTML) continue;
        served.set(fresh.id, fresh.outerHTML);
        put(part, document.adoptNode(fresh));
      }
      warning.hidden = true;
      draw(page).catch(console.error);
    } catch {
      const text = `${problem}. What you see is from ${freshness().made}, and may no longer be true.`;
      if (warning.textContent !== text) warning.textContent = text;
      warning.hidden = false;
    }
    later();
  }

  function later() {
    clearTimeout(timer);
    timer = setTimeout(refresh, 1000 * freshness().everyS);
  }

  // A browser holds back the timers of a tab that is out of sight.
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
  later();
})();
