// Stands in for Grafana's panel plugins, which are thin wrappers round what is on npm.
import * as data from "@grafana/data";
import { BigValue, TimeSeries, useTheme2, VizRepeater } from "@grafana/ui";
import { TableNG } from "@grafana/ui/unstable";
import { useRef } from "react";

const Nothing = () => null;
const always = () => true;
const isNumber = (field) => field.type === data.FieldType.number;
const setting = (id, process = data.identityOverrideProcessor, shouldApply = always) => ({
  id, path: id, name: id, editor: Nothing, override: Nothing, process, shouldApply,
});

data.standardEditorsRegistry.setInit(() => []);
data.standardFieldConfigEditorRegistry.setInit(() => [
  setting("unit", data.stringOverrideProcessor),
  ...["min", "max", "decimals"].map((id) => setting(id, data.numberOverrideProcessor, isNumber)),
  setting("displayName", data.displayNameOverrideProcessor),
  setting("noValue", data.stringOverrideProcessor),
  setting("color"),
  setting("links", data.dataLinksOverrideProcessor),
  setting("mappings", data.valueMappingsOverrideProcessor),
  setting("thresholds", data.thresholdsOverrideProcessor),
]);

function Message({ kind, children }) {
  const { colors, typography } = useTheme2();
  const style = { color: colors.text.secondary, fontSize: typography.size.lg, textAlign: "center" };
  return (
    <div data-shows={kind} style={{ ...style, height: "100%", display: "grid", placeItems: "center" }}>
      {children}
    </div>
  );
}

const NoData = ({ fieldConfig }) => <Message kind="nothing">{fieldConfig.defaults.noValue ?? "No data"}</Message>;

const hasNumbers = (frame) =>
  frame.fields.some((field) => isNumber(field) && field.values.some((value) => value != null));

function Table(props) {
  const { data: { series, structureRev }, options, width, height } = props;
  if (!series.some((frame) => frame.fields.length)) return <NoData {...props} />;
  data.cacheFieldDisplayNames(series);
  if (series.length > 1) throw new Error("Grafana would hide all but one of these tables in a menu");
  return (
    <div data-shows={series[0].length ? "table" : "nothing"} style={{ height }}>
      <TableNG data={series[0]} cellHeight={options.cellHeight} enableVirtualization={false}
        {...{ width, height, structureRev }} />
    </div>
  );
}

function Stat({ data: { series }, options, fieldConfig, replaceVariables, timeZone, width, height }) {
  const theme = useTheme2();
  const values = data.getFieldDisplayValues({
    data: series, reduceOptions: options.reduceOptions, fieldConfig, replaceVariables, theme, timeZone,
  });
  const figure = ({ value, ...place }) => (
    <BigValue {...place} {...options} value={value.display} theme={theme} disableWideLayout={!options.wideLayout} />
  );
  return (
    <div data-shows={series.some(hasNumbers) ? "figures" : "nothing"}>
      <VizRepeater getValues={() => values} getAlignmentFactors={data.getDisplayValueAlignmentFactors}
        renderValue={figure} source={series} renderCounter={0} autoGrid orientation={options.orientation}
        {...{ width, height }} />
    </div>
  );
}

function Chart(props) {
  const { data: { series, structureRev }, options, timeRange, timeZone, width, height } = props;
  const box = useRef();
  if (!series.some(hasNumbers)) return <NoData {...props} />;
  const expose = (config) => void config.addHook("draw", (plot) => (box.current.plot = plot));
  return (
    <div data-shows="chart" ref={box}>
      <TimeSeries frames={series} legend={options.legend} {...{ options, structureRev, timeRange, timeZone, width, height }}>
        {expose}
      </TimeSeries>
    </div>
  );
}

function XYChart(props) {
  if (!props.data.series.some(hasNumbers)) return <NoData {...props} />;
  return <Message kind="undrawn">Grafana's XY chart is not on npm, so this one is not drawn.</Message>;
}

// Grafana drops a custom setting that the plugin does not list.
function plugin(id, component, settings = "") {
  const made = new data.PanelPlugin(component).useFieldConfig({
    useCustomConfig: (builder) => settings.match(/\S+/g)?.forEach((path) => builder.addCustomEditor(setting(path))),
  });
  made.meta = { id, name: id, info: { version: "12.4.10" } };
  return made;
}

export const PLUGINS = {
  stat: plugin("stat", Stat),
  table: plugin("table", Table, "width minWidth align cellOptions wrapText wrapHeaderText inspect hideFrom.viz"),
  timeseries: plugin(
    "timeseries",
    Chart,
    `drawStyle lineWidth lineStyle fillOpacity fillBelowTo showPoints pointSize stacking hideFrom
     axisSoftMin axisSoftMax thresholdsStyle`,
  ),
  xychart: plugin("xychart", XYChart),
};
PLUGINS.table.setNoPadding();
PLUGINS.stat.setNoPadding();
