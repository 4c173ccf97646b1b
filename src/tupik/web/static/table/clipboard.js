// A block of cells as spreadsheets copy it: tabs between cells, and quotes round one that has a tab or a new line.

const CELL = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))(\t|\n|$)/y;

export function blockIn(copied) {
  const text = copied.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const block = [[]];
  CELL.lastIndex = 0;
  for (;;) {
    const [, quoted, plain, end] = CELL.exec(text);
    block.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) return block;
    if (end === "\n") block.push([]);
  }
}

export function textOf(block) {
  const written = (cell) => (/^"|[\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return block.map((cells) => cells.map(written).join("\t")).join("\n");
}
