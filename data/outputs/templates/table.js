// A table that sorts, searches and pages. Only one page is ever in the document, so its length costs nothing.
// A column is {key, label, format?, toned?, text?}: one with a format holds numbers, unless it says that it is text.
function showTable(id, rows, allColumns, { pageSize = 20, searchable = true } = {}) {
  const host = byId(id);
  if (!host) return;
  const columns = allColumns.filter(({ key }) => rows.some((row) => row[key] !== null && row[key] !== ""));
  const state = { sorted: rows, words: [], page: 0, column: null, direction: 1 };
  const searchText = new Map();

  const body = element("tbody");
  const count = element("span", { className: "count" });
  const earlier = element("button", { onclick: () => update({ page: state.page - 1 }) }, "Previous");
  const later = element("button", { onclick: () => update({ page: state.page + 1 }) }, "Next");
  const search = element("input", { type: "search", placeholder: "Search", ariaLabel: "Search" });
  search.oninput = () => update({ words: search.value.toLowerCase().split(/\s+/).filter(Boolean), page: 0 });
  const headings = columns.map((column) =>
    tableCell(column, element("button", { onclick: () => sortBy(column) }, column.label)),
  );

  function matches(row) {
    if (!searchText.has(row)) {
      searchText.set(row, columns.filter(isText).map((column) => cellText(column, row)).join(" ").toLowerCase());
    }
    return state.words.every((word) => searchText.get(row).includes(word));
  }

  function sortBy(column) {
    const direction = state.column === column ? -state.direction : isText(column) ? 1 : -1;
    const compare = column.format ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
    const { key } = column;
    const sorted = [...rows].sort((a, b) => (a[key] === null) - (b[key] === null) || direction * compare(a[key], b[key]));
    headings.forEach((heading, i) => {
      heading.ariaSort = columns[i] !== column ? null : direction > 0 ? "ascending" : "descending";
    });
    update({ sorted, column, direction, page: 0 });
  }

  function update(change) {
    Object.assign(state, change);
    const found = state.words.length ? state.sorted.filter(matches) : state.sorted;
    const first = state.page * pageSize;
    const page = found.slice(first, first + pageSize);
    body.replaceChildren(...page.map((row) => tableRow(columns, row)));
    count.textContent = found.length
      ? `${number(first + 1)}–${number(first + page.length)} of ${number(found.length)}`
      : "Nothing matches";
    earlier.disabled = first === 0;
    later.disabled = first + pageSize >= found.length;
  }

  const table = element("table", {}, element("thead", {}, element("tr", {}, ...headings)), body);
  if (searchable) host.append(element("div", { className: "controls" }, search, count, earlier, later));
  host.append(element("div", { className: "scroll" }, table));
  update({});
}

const isText = (column) => column.text || !column.format;
const cellText = (column, row) => (column.format ? column.format(row[column.key]) : row[column.key]);
const tableCell = (column, content) => element(isText(column) ? "th" : "td", {}, content);

function tableRow(columns, row) {
  const cells = columns.map((column) => {
    const cell = tableCell(column, cellText(column, row));
    if (column.toned && Math.round(row[column.key])) cell.className = row[column.key] > 0 ? "good" : "bad";
    return cell;
  });
  return element("tr", {}, ...cells);
}
