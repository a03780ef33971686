const [firstName, secondName] = data.names;

showTable("flight-table", unpack(data.flights), [
  { key: "flight_id", label: "Flight" },
  { key: "origin", label: "From" },
  { key: "destination", label: "To" },
  { key: "departure", label: "Leaves" },
  { key: "first_fleet", label: `Fleet in ${firstName}` },
  { key: "second_fleet", label: `Fleet in ${secondName}` },
  { key: "first_shift", label: `Moved in ${firstName}`, format: signed },
  { key: "second_shift", label: `Moved in ${secondName}`, format: signed },
  { key: "first_profit", label: `Earns in ${firstName}`, format: number },
  { key: "second_profit", label: `Earns in ${secondName}`, format: number },
  { key: "profit_change", label: "Difference", format: signed, toned: true },
]);
