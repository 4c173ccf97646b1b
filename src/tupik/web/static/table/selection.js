// The grid's cursor, and the block between it and its anchor. Row -1 is the header, and ticks have negative columns.

export class Selection {
  constructor() {
    this.limits = { firstColumn: 0, rows: 0, columns: 1 };
    this.moveTo(0, 0);
  }

  setLimits(limits) {
    this.limits = limits;
    this.anchor = this.within(this.anchor.row, this.anchor.column);
    this.cursor = this.within(this.cursor.row, this.cursor.column);
  }

  moveTo(row, column, extending = false) {
    this.cursor = this.within(row, column);
    if (!extending) this.anchor = this.cursor;
  }

  within(row, column) {
    const { firstColumn, rows, columns } = this.limits;
    return {
      row: Math.max(-1, Math.min(row, rows - 1)),
      column: Math.max(firstColumn, Math.min(column, columns - 1)),
    };
  }

  get rows() {
    return between(this.anchor.row, this.cursor.row);
  }

  // Those of cells, and not of ticks.
  get columns() {
    return between(this.anchor.column, this.cursor.column).filter((column) => column >= 0);
  }

  has(row, column) {
    const isBetween = (place, key) => (place - this.anchor[key]) * (place - this.cursor[key]) <= 0;
    return isBetween(row, "row") && isBetween(column, "column");
  }

  // Whether the key was one that moves. `page` is the number of rows in view.
  moveBy(event, page) {
    const { row, column } = this.cursor;
    const step = event.ctrlKey || event.metaKey ? Infinity : 1;
    const isFar = step === Infinity;
    const targets = {
      ArrowUp: [isFar ? 0 : row - 1, column],
      ArrowDown: [row + step, column],
      ArrowLeft: [row, isFar ? 0 : column - 1],
      ArrowRight: [row, column + step],
      PageUp: [Math.max(row - page, 0), column],
      PageDown: [row + page, column],
      Home: [isFar ? 0 : row, 0],
      End: [isFar ? Infinity : row, Infinity],
    };
    if (event.altKey || !Object.hasOwn(targets, event.key)) return false;
    this.moveTo(...targets[event.key], event.shiftKey);
    return true;
  }
}

function between(first, second) {
  return Array.from({ length: Math.abs(first - second) + 1 }, (_, place) => Math.min(first, second) + place);
}
