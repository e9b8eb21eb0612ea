// Stands in for Grafana's InfluxDB data source, which is not on npm.
import { createDataFrame, FieldType, getDefaultTimeRange, LoadingState } from "@grafana/data";
import { RuntimeDataSource, sceneGraph } from "@grafana/scenes";
import { from } from "rxjs";

const TYPES = { string: FieldType.string, boolean: FieldType.boolean, number: FieldType.number };

async function ask(statement) {
  const reply = await (await fetch("/query", { method: "POST", body: statement })).json();
  const error = reply.error ?? reply.results[0].error;
  if (error) throw new Error(`InfluxDB: ${error}`);
  return reply.results[0].series ?? [];
}

function field(name, values, shownAs = name) {
  const type = TYPES[typeof values.find((value) => value !== null)] ?? FieldType.number;
  return { name, type, values, config: { displayNameFromDS: shownAs } };
}

function timeField(rows) {
  return { name: "Time", type: FieldType.time, values: rows.map((row) => row[0]), config: {} };
}

// One frame: Time, each tag of GROUP BY, then the columns.
function asTable(series) {
  if (!series.length) return [];
  const rows = series.flatMap((one) => one.values);
  const tags = Object.keys(series[0].tags ?? {}).map((tag) =>
    field(tag, series.flatMap((one) => one.values.map(() => one.tags[tag]))),
  );
  const columns = series[0].columns.map((name, at) => field(name, rows.map((row) => row[at])));
  return [{ name: series[0].name, fields: [timeField(rows), ...tags, ...columns.slice(1)] }];
}

// A frame for each group, named by the target's alias.
function asSeries(series, alias) {
  return series.map(({ tags, values }) => {
    const name = alias.replace(/\$tag_(\w+)/g, (_, tag) => tags[tag]);
    const value = { ...field("Value", values.map((row) => row[1]), name), labels: tags };
    return { name, fields: [timeField(values), value] };
  });
}

export class InfluxDB extends RuntimeDataSource {
  async query({ targets, scopedVars, range }) {
    const within = `time >= ${range.from.valueOf()}ms and time <= ${range.to.valueOf()}ms`;
    const answers = targets.map(async ({ query, refId, resultFormat, alias }) => {
      const filled = sceneGraph.interpolate(scopedVars.__sceneObject.value.valueOf(), query, scopedVars, "regex");
      const series = await ask(filled.replaceAll("$timeFilter", within));
      const frames = resultFormat === "table" ? asTable(series) : asSeries(series, alias);
      return frames.map((frame) => createDataFrame({ ...frame, refId }));
    });
    return { data: (await Promise.all(answers)).flat() };
  }

  async metricFindQuery(statement) {
    return (await ask(statement)).flatMap((one) => one.values.map((row) => ({ text: row[1] })));
  }
}

export function runRequest(source, request) {
  const shared = { request, timeRange: request.range ?? getDefaultTimeRange() };
  return from(
    source.query(request).then(
      ({ data }) => ({ ...shared, state: LoadingState.Done, series: data }),
      ({ message }) => ({ ...shared, state: LoadingState.Error, series: [], errors: [{ message }] }),
    ),
  );
}
