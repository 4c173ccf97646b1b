// The jobs: each is a command, with words for its options. `look` has what the command needs before it will read a table.

const TIME = { flag: "time-limit", label: "Time limit, in seconds", value: "60" };

export const JOBS = [
  {
    command: "solve",
    title: "Choose within a budget",
    about: "The projects, players or items worth most for what you can spend.",
    needs: "A row for each item, with what it is worth and what it costs.",
    roles: { name: "Name", value: "Worth", weight: "Cost", quantity: "Copies" },
    fields: [{ flag: "capacity", label: "Budget", required: true }, { flag: "unlimited", label: "Any number of each", kind: "check" }, TIME],
    rules: ["limit", "include", "exclude", "needs", "conflicts"],
  },
  {
    command: "subset-sum",
    title: "Match a payment",
    about: "Which invoices add up to an amount, to the cent.",
    needs: "A row for each invoice, with its amount. Credit notes are negative.",
    roles: { name: "Name", weight: "Amount", quantity: "Copies" },
    fields: [{ flag: "target", label: "Payment", required: true }, { flag: "max-items", label: "Most invoices (optional)" }, TIME],
    look: [["target", "0"]],
  },
  {
    command: "partition",
    title: "Make fair teams",
    about: "Teams, shifts or shares whose totals are as even as can be.",
    needs: "A row for each player, with a rating.",
    roles: { name: "Name", weight: "Rating", quantity: "Copies" },
    fields: [{ flag: "parts", label: "Number of teams", value: "2" }, { flag: "equal-sizes", label: "Teams of equal size", kind: "check", value: true }, TIME],
    rules: ["together", "apart"],
  },
  {
    command: "pack",
    title: "Plan cuts",
    about: "Every piece from the fewest or cheapest bars, boards or rolls.",
    needs: "A row for each part, with its length and how many you need.",
    roles: { name: "Name", weight: "Length", quantity: "How many" },
    fields: [
      { flag: "capacity", label: "Length of each bar" },
      { flag: "kerf", label: "Width of the saw cut (optional)" },
      { flag: "stock", label: "Or several lengths, as a table", kind: "lines", placeholder: "length,price,quantity\n4800,14.40,\n1900,0,2" },
      TIME,
    ],
  },
  {
    command: "load",
    title: "Load trucks",
    about: "The most valuable load for several trucks or containers.",
    needs: "A row for each crate, with its weight, and its value if that matters.",
    roles: { name: "Name", value: "Value", weight: "Weight", quantity: "Copies" },
    fields: [{ flag: "capacity", label: "What each truck carries, one a line", kind: "lines", repeats: true, required: true }, TIME],
    look: [["capacity", "0"]],
  },
  {
    command: "schedule",
    title: "Schedule works",
    about: "The shortest plan for linked tasks that share crews and machines.",
    needs: "A row for each task, with its duration, the tasks before it, and a column for each resource.",
    roles: { name: "Name", weight: "Duration", needs: "Comes after" },
    fields: [TIME],
    rules: ["resource"],
  },
];

export const READING = [
  { flag: "sheet", label: "Sheet of the workbook" },
  { flag: "header", label: "Row of the headings, or none" },
  { flag: "separator", label: "Between columns", choices: ["comma", "semicolon", "tab", "bar", "space"] },
  { flag: "decimal", label: "Decimal mark", choices: ["point", "comma"] },
  { flag: "percent", label: "Percentages are", choices: ["of-cost", "as-is"] },
  { flag: "encoding", label: "Encoding, such as cp1251" },
  { flag: "skip-blank", label: "Leave out rows that lack a number", kind: "check" },
];
