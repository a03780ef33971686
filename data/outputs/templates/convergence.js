const FAR = 1e4; // pixels: a browser stalls on a dashed line that runs millions of them off the chart

// A search's first values can be far off, and would flatten the part that matters, so the axis leaves them out.
function tellingRange(lines) {
  const last = lines.map((line) => line.points.at(-1)[1]);
  const [low, high] = [Math.min(...last), Math.max(...last)];
  const reach = Math.max(5 * (high - low), 0.15 * Math.abs(high));
  const values = lines.flatMap((line) => line.points.map((point) => point[1]));
  return padded(values.filter((value) => value >= low - reach && value <= high + reach));
}

// A series is [column, label, style]. A stepped line holds its value until the next one, as a best-so-far does.
function lineChart(id, rows, xKey, xLabel, series, { stepped = false } = {}) {
  const lines = series
    .map(([key, label, style]) => {
      const points = rows.filter((row) => row[key] !== null && row[xKey] !== null).map((row) => [row[xKey], row[key]]);
      return { label, style, points };
    })
    .filter((line) => line.points.length);
  if (!lines.length) return byId(id)?.closest("figure").remove();

  whenSized(id, (svg) => {
    const [first, last] = padded(rows.map((row) => row[xKey]), 0.03);
    const plot = axes(svg, { x: [Math.max(first, -0.03 * last), last], y: tellingRange(lines), xLabel, wholeX: !stepped });
    let keyAt = plot.left;
    for (const { label, style, points } of lines) {
      const pixels = points.map(([x, y]) => [plot.x(x), Math.max(-FAR, Math.min(plot.y(y), FAR))]);
      const path = pixels.map(([x, y], i) => (i === 0 ? `M${x},${y}` : stepped ? `H${x}V${y}` : `L${x},${y}`));
      plot.draw("path", { class: `line ${style}`, d: path.join("") }, "", plot.inside);
      plot.draw("circle", { class: `dot ${style}`, cx: pixels.at(-1)[0], cy: pixels.at(-1)[1], r: 3.5 });
      plot.draw("circle", { class: `dot ${style}`, cx: keyAt + 4, cy: 10, r: 4 });
      keyAt += 32 + plot.draw("text", { x: keyAt + 13, y: 14 }, label).getComputedTextLength();
    }
  });
}

const numbered = (table) => unpack(table).map((row, i) => ({ ...row, round: i + 1 }));
const boundSeries = ["bound", "Proven bound", "bound"];
const planAndBound = [["profit", "Best plan", "plan"], boundSeries];

lineChart("progress", unpack(data.progress), "seconds", "Seconds", planAndBound, { stepped: true });
lineChart("sdm", numbered(data.sdm_iterations), "round", "Round", [["master_value", "Best blend", "estimate"], boundSeries]);
lineChart("odfam-revenue", numbered(data.odfam_iterations), "round", "Round", [
  ["true_revenue", "By the revenue model", "plan"],
  ["approximate_revenue", "Estimate", "estimate"],
]);
