const MINUTES_PER_DAY = 1440;
const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const isWeekly = data.period > MINUTES_PER_DAY;

const flights = unpack(data.flights);
const hasMoney = flights.some((flight) => flight.revenue || flight.cost);
const numbersDiffer = flights.some((flight) => flight.flight_number !== flight.flight_id);
for (const flight of flights) {
  flight.changed = flight.seats_change !== null;
  flight.refleeted = flight.changed && flight.fleet !== flight.current_fleet;
  flight.flown_by = flight.fleet || "not flown";
  flight.shift_minutes ||= null;
  flight.profit = flight.revenue - flight.cost;
  flight.load_factor = flight.seats && flight.passengers !== null ? flight.passengers / flight.seats : null;
}

const money = (key, label, more = {}) => (hasMoney ? [{ key, label, format: number, ...more }] : []);
const route = [
  { key: "flight_id", label: "Flight" },
  { key: "origin", label: "From" },
  { key: "destination", label: "To" },
];
const leaves = [
  ...(isWeekly ? [{ key: "day", label: "Day", format: (day) => WEEKDAYS[day - 1], text: true }] : []),
  { key: "departure", label: "Leaves" },
  { key: "shift_minutes", label: "Moved by", format: (minutes) => (minutes ? `${signed(minutes)} min` : "") },
];
const fleetColumn = { key: "flown_by", label: "Fleet" };
const loadColumns = [
  { key: "seats", label: "Seats", format: number },
  { key: "load_factor", label: "Load factor", format: percent },
  { key: "spill", label: "Spill", format: decimal },
];
const descending = (rows, key) => [...rows].sort((a, b) => b[key] - a[key]);

showTable("flight-table", flights, [
  route[0],
  ...(numbersDiffer ? [{ key: "flight_number", label: "Number" }] : []),
  ...route.slice(1),
  ...leaves,
  { key: "arrival", label: "Arrives" },
  fleetColumn,
  ...loadColumns,
  { key: "passengers", label: "Passengers", format: decimal },
  { key: "bid_price", label: "Bid price", format: number },
  ...money("revenue", "Revenue"),
  ...money("cost", "Cost"),
  ...money("profit", "Earns"),
]);

showTable("spill-table", descending(flights, "spill").slice(0, 10), [...route, fleetColumn, ...loadColumns], {
  searchable: false,
});

showTable(
  "change-table",
  descending(flights.filter((flight) => flight.changed), "profit_change"),
  [
    ...route,
    ...leaves,
    { key: "current_fleet", label: "Current fleet" },
    { key: "flown_by", label: "New fleet" },
    { key: "seats_change", label: "Seats", format: signed },
    ...money("profit", "Earns"),
    ...money("profit_change", "Gain", { format: signed, toned: true }),
  ],
  { pageSize: 12 },
);

showTable(
  "previous-table",
  unpack(data.changes_since_previous),
  [
    route[0],
    { key: "change", label: "Change" },
    { key: "previous_fleet", label: "Previous fleet" },
    { key: "fleet", label: "Fleet" },
    ...(unpack(data.changes_since_previous).some((row) => row.shift_minutes || row.previous_shift_minutes)
      ? [
          { key: "previous_shift_minutes", label: "Was moved by", format: signed },
          { key: "shift_minutes", label: "Moved by", format: signed },
        ]
      : []),
  ],
  { pageSize: 12 },
);

showTable(
  "design-table",
  flights.filter((flight) => flight.shift_minutes || !flight.fleet),
  [...route, ...leaves, fleetColumn, loadColumns[2], ...money("profit", "Earns")],
  { pageSize: 12 },
);

const amount = (key, label) => ({ key, label, format: decimal });
const fewRows = { searchable: false };
const marketColumns = [...route.slice(1), amount("demand", "Demand")];
const recapturedColumn = amount("recaptured", "Recaptured");
showTable("recapture-markets", unpack(data.recapture), [...marketColumns, loadColumns[2], recapturedColumn], fewRows);
showTable("recapture-flights", descending(flights, "recaptured").slice(0, 10), [...route, fleetColumn, recapturedColumn], fewRows);
showTable("unserved-table", unpack(data.unserved_markets), [...marketColumns, { key: "reason", label: "Why" }], fewRows);

whenSized("load-factors", (svg) => {
  const BANDS = 20;
  const counts = Array(BANDS).fill(0);
  for (const { load_factor } of flights) {
    if (load_factor !== null) counts[Math.min(Math.floor(load_factor * BANDS), BANDS - 1)] += 1;
  }
  const y = [0, Math.max(...counts, 1) * 1.05];
  const plot = axes(svg, { x: [0, 1], y, xLabel: "Load factor", yLabel: "Flights", xFormat: percent, wholeY: true });
  counts.forEach((count, band) => {
    const [from, to] = [band / BANDS, (band + 1) / BANDS];
    const size = { width: Math.max(plot.x(to) - plot.x(from) - 2, 1), height: plot.y(0) - plot.y(count) };
    const bar = plot.draw("rect", { class: "dot plan", x: plot.x(from) + 1, y: plot.y(count), rx: 2, ...size });
    plot.draw("title", {}, `${percent(from)} to ${percent(to)}: ${number(count)}`, bar);
  });
});
