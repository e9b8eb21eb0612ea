// Draws a dashboard's JSON with Grafana's own scenes, transformations and components.
import * as data from "@grafana/data";
import * as runtime from "@grafana/runtime";
import * as scenes from "@grafana/scenes";
import { GlobalStyles, LinkButton, PortalContainer, Stack } from "@grafana/ui";
import moment from "moment";
import { createRoot } from "react-dom/client";
import { MemoryRouter } from "react-router-dom";

import { InfluxDB, runRequest } from "./influxdb.js";
import { inspect } from "./inspect.js";
import { PLUGINS } from "./panels.jsx";

const theme = data.createTheme({ colors: { mode: "dark" } });
const source = new InfluxDB("influxdb", "propwatch-influxdb");

runtime.config.theme2 = theme;
runtime.setRunRequest(runRequest);
runtime.setAppEvents(new data.EventBusSrv());
runtime.setTemplateSrv({ getVariables: () => [], getAdhocFilters: () => [], replace: (text) => text });
runtime.setDataSourceSrv({ get: async () => source, getInstanceSettings: () => source });
runtime.setPluginImportUtils({ getPanelPluginFromCache: (id) => PLUGINS[id] });
data.standardTransformersRegistry.setInit(() =>
  [...new Set(Object.values(data.standardTransformers))].map((one) => ({ ...one, transformation: one })),
);

function gridItem({ id, type, title, description, gridPos, datasource, targets, interval, ...panel }) {
  const body = new scenes.VizPanel({
    key: `panel-${id}`, pluginId: type, title, description,
    options: panel.options, fieldConfig: panel.fieldConfig,
    $data: new scenes.SceneDataTransformer({
      $data: new scenes.SceneQueryRunner({ datasource, queries: targets, minInterval: interval, maxDataPointsFromWidth: true }),
      transformations: panel.transformations ?? [],
    }),
  });
  return new scenes.SceneGridItem({ x: gridPos.x, y: gridPos.y, width: gridPos.w, height: gridPos.h, body });
}

function picker({ name, label, datasource, query, regex, sort, multi, includeAll }, chosen) {
  const variable = new scenes.QueryVariable({ name, label, datasource, query, regex, sort, includeAll, isMulti: multi });
  if (chosen) variable.urlSync.updateFromUrl({ [`var-${name}`]: chosen });
  return variable;
}

function Page({ dashboard, scene, variables }) {
  return (
    <data.ThemeContext.Provider value={theme}>
      <MemoryRouter future={{ v7_startTransition: true, v7_relativeSplatPath: true }}>
        <GlobalStyles />
        <PortalContainer />
        {/* Grafana's margins, and room for a scroll bar */}
        <main style={{ padding: "16px 31px 16px 16px", display: "flex", flexDirection: "column", gap: 8, minHeight: "100vh" }}>
          <h4 style={{ margin: 0 }}>{dashboard.title}</h4>
          <Stack wrap="wrap">
            {variables.map((one) => <scenes.VariableValueSelectWrapper key={one.state.name} variable={one} />)}
            {dashboard.links.map(({ title }) => <LinkButton key={title} variant="secondary">{title}</LinkButton>)}
          </Stack>
          <scene.Component model={scene} />
        </main>
      </MemoryRouter>
    </data.ThemeContext.Provider>
  );
}

const frame = () => new Promise(requestAnimationFrame);
const answer = (panel) => panel.state.$data.state.data;
const isAnswered = (panel) => ["Done", "Error"].includes(answer(panel)?.state);
let root;

window.draw = async ({ dashboard, vessel, nowMs }) => {
  moment.now = () => nowMs;
  root?.unmount();
  await Promise.all([400, 500].map((weight) => document.fonts.load(`${weight} 14px Inter`)));
  const items = dashboard.panels.map(gridItem);
  const panels = items.map((item) => item.state.body);
  const variables = (dashboard.templating.list ?? []).map((one) => picker(one, vessel));
  const [from, to] = [dashboard.time.from, dashboard.time.to].map((edge) =>
    data.dateMath.toDateTime(edge, { now: nowMs }).toISOString(),
  );
  const scene = new scenes.EmbeddedScene({
    $timeRange: new scenes.SceneTimeRange({ from, to, timeZone: dashboard.timezone }),
    $variables: new scenes.SceneVariableSet({ variables }),
    body: new scenes.SceneGridLayout({ children: items, isDraggable: false, isResizable: false }),
  });
  root = createRoot(document.getElementById("root"));
  root.render(<Page {...{ dashboard, scene, variables }} />);

  let deadline = performance.now() + 60_000;
  window.onerror = () => void (deadline = 0); // no answer follows a crash
  while (!panels.every(isAnswered) && performance.now() < deadline) await frame();
  // Tables measure themselves and draw again, so wait until the page is still.
  for (let before, still = 0; still < 3 && performance.now() < deadline; await frame()) {
    const now = document.body.innerHTML;
    [before, still] = [now, now === before ? still + 1 : 0];
  }
  return {
    choices: Object.fromEntries(variables.flatMap((one) => one.state.options.map((o) => [o.value, o.label]))),
    panels: panels.map((panel) => ({
      title: panel.state.title,
      errors: isAnswered(panel) ? (answer(panel).errors ?? []).map((error) => error.message) : ["no answer"],
      ...inspect(document.querySelector(`[data-viz-panel-key="${panel.state.key}"]`)),
    })),
  };
};
