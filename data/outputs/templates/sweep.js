// All runs are drawn by one count of pairs, even if they differ in purity_by. The station penalty is added back,
// since it is a device for finding robust plans and no real cost.
const points = data.runs
  .map((run, index) => ({ ...run, place: index + 1, pairs: run[`station_${data.by}_pairs`] }))
  .filter((run) => run.profit !== null)
  .map((run) => ({
    ...run,
    profit: run.profit + run.station_penalties,
    bound: run.bound === null ? null : run.bound + run.station_penalties,
  }))
  .sort((a, b) => a.pairs - b.pairs || b.profit - a.profit);
const MOST_NAMED_RUNS = 12;

function unbeaten(runs) {
  const best = [];
  for (const run of runs) if (!best.length || run.profit > best.at(-1).profit) best.push(run);
  return best;
}

function drawRun(plot, run, labelled) {
  const [x, y] = [plot.x(run.pairs), plot.y(run.profit)];
  if (run.bound !== null) {
    plot.draw("path", { class: "line bound", d: `M${x},${y}V${plot.y(run.bound)}m-4,0h8` });
  }
  const dot = plot.draw("circle", { class: "dot plan", cx: x, cy: y, r: 5 });
  plot.draw("title", {}, `${run.label}: profit ${number(run.profit)}, gap ${run.gap_text}, ${run.pairs} pairs`, dot);

  const onRight = x > plot.width / 2;
  const name = `${run.place}. ${run.label.slice(0, 48)} (gap ${run.gap_text})`;
  const place = { class: "label", x: x + (onRight ? -10 : 10), y: y + 16, "text-anchor": onRight ? "end" : "start" };
  const label = plot.draw("text", place, points.length <= MOST_NAMED_RUNS ? name : run.place);
  while (labelled.some((other) => overlap(other.getBBox(), label.getBBox()))) label.setAttribute("y", (place.y += 14));
  if (place.y > y + 16) plot.draw("path", { class: "axis", d: `M${x},${y + 5}V${place.y - 4}H${(x + place.x) / 2}` });
  labelled.push(label);
}

function overlap(a, b) {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height - 2 && b.y < a.y + a.height - 2;
}

whenSized("trade-off", (svg) => {
  const plot = axes(svg, {
    x: padded(points.map((run) => run.pairs)),
    y: padded(points.flatMap((run) => [run.profit, run.bound ?? run.profit]), 0.15),
    xLabel: `Station and ${data.by} pairs`,
    yLabel: points.some((run) => run.station_penalties) ? "Profit before the station penalty" : "Profit",
    wholeX: true,
  });
  const frontier = unbeaten(points).map((run) => [plot.x(run.pairs), plot.y(run.profit)]);
  plot.draw("polyline", { class: "line estimate", points: frontier.join(" ") });
  const labelled = [];
  for (const run of points) drawRun(plot, run, labelled);
});
