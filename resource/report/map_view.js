// What the map shows. A metre is as long across as up, and marks suit how many are in view.
class MapView {
  static MOST = {ranges: 5000, links: 3000, rims: 300, labels: 20}; // in view, to be drawn
  static ROOMY_PX2 = 9000; // of the screen for each mark, at which it has its full size
  static CLOSE_UP_RANGES = 5;

  constructor(doc, plan) {
    this.doc = doc;
    this.plan = plan;
    this.plot = doc.get_model_by_name("map");
    this.element = document.getElementById("map");
    this.showRanges = document.getElementById("show-ranges");
    this.showRanges.onchange = () => this.restyle();
    document.getElementById("zoom-in").onclick = () => this.show(this.centre, this.scale / 2);
    document.getElementById("zoom-out").onclick = () => this.show(this.centre, this.scale * 2);
    document.getElementById("zoom-all").onclick = () => this.showAll();
    addEventListener("map-doubletap", ({detail: {x, y}}) => this.show([x, y], this.scale / 2));
    this.showAll();

    new ResizeObserver(() => this.resized()).observe(this.element);
    this.plot.x_range.change.connect(() => {
      clearTimeout(this.settling);
      this.settling = setTimeout(() => this.restyle(), 120);
    });
  }

  layer(name) {
    return this.doc.get_model_by_name(name);
  }

  // Replace a layer's data with rows such as {x, y, colour}.
  fill(name, rows) {
    const source = this.layer(name).data_source;
    const columns = source.columns().map((column) => [column, rows.map((row) => row[column])]);
    source.data = Object.fromEntries(columns);
  }

  get centre() {
    return [this.plot.x_range, this.plot.y_range].map(({start, end}) => (start + end) / 2);
  }

  // Metres a pixel.
  get scale() {
    return (this.plot.x_range.end - this.plot.x_range.start) / this.widthPx;
  }

  show([x, y], scale) {
    [this.widthPx, this.heightPx] = [this.element.clientWidth, this.element.clientHeight];
    const [dx, dy] = [this.widthPx, this.heightPx].map((px) => (px * scale) / 2);
    this.plot.x_range.setv({start: x - dx, end: x + dx});
    this.plot.y_range.setv({start: y - dy, end: y + dy});
    this.restyle();
  }

  showAll() {
    const {west, south, east, north} = this.plan.extent;
    const {clientWidth, clientHeight} = this.element;
    const scale = Math.max((east - west) / clientWidth, (north - south) / clientHeight);
    this.show([(west + east) / 2, (south + north) / 2], scale);
    this.wholeFieldWest = this.plot.x_range.start;
  }

  showCloseUp(at, range) {
    const across = MapView.CLOSE_UP_RANGES * Math.max(range, 2);
    const scale = Math.min(this.scale, across / Math.min(this.widthPx, this.heightPx));
    // Above the middle, clear of the panel of details.
    this.show([at[0], at[1] - 0.1 * this.heightPx * scale], scale);
  }

  resized() {
    const {clientWidth, clientHeight} = this.element;
    if (!clientWidth || (clientWidth === this.widthPx && clientHeight === this.heightPx)) return;
    if (this.plot.x_range.start === this.wholeFieldWest) this.showAll();
    else this.show(this.centre, this.scale);
  }

  inView(things) {
    const {x_range: xs, y_range: ys} = this.plot;
    return things.filter(({at: [x, y]}) => x >= xs.start && x <= xs.end && y >= ys.start && y <= ys.end);
  }

  // In steps, since each new size costs a redraw.
  shrink(count) {
    const {west, south, east, north} = this.plan.extent;
    const across = Math.min(this.widthPx, (east - west) / this.scale);
    const up = Math.min(this.heightPx, (north - south) / this.scale);
    const room = (across * up) / Math.max(count, 1) / MapView.ROOMY_PX2;
    return Math.ceil(Math.min(1, room ** 0.3) * 10) / 10;
  }

  restyle() {
    const [sensors, stops] = [this.inView(this.plan.sensors), this.inView(this.plan.stops)];
    const [sensorSize, stopSize] = [this.shrink(sensors.length), this.shrink(stops.length)];
    const {MOST} = MapView;
    for (const name of ["ranges", "rims"]) {
      this.layer(name).visible = this.showRanges.checked && sensors.length <= MOST[name];
    }
    for (const name of ["sensors", "routes", "stops"]) this.layer(name).visible = true;
    this.layer("links").visible = sensors.length <= MOST.links;
    const styles = {
      sensors: {size: 6 * sensorSize},
      links: {line_width: 0.8 * sensorSize},
      stops: {size: 12 * stopSize ** 1.3, line_width: stopSize ** 2},
      routes: {line_width: (this.plan.flown ? 8 : 2.5) * stopSize},
      unserved: {size: 11 * sensorSize ** 0.5},
    };
    for (const [name, style] of Object.entries(styles)) {
      const values = Object.entries(style).map(([key, value]) => [key, {value}]);
      this.layer(name).glyph.setv(Object.fromEntries(values));
    }
    this.label([stops, sensors].filter((things) => things.length <= MOST.labels).flat());
  }

  // Name the marks, but for those whose names would overlap.
  label(things) {
    const placed = [];
    for (const {id: text, at: [x, y]} of things) {
      const width = (7 * text.length + 10) * this.scale;
      const overlaps = (other) =>
        Math.abs(other.y - y) < 13 * this.scale && x < other.x + other.width && other.x < x + width;
      if (!placed.some(overlaps)) placed.push({x, y, text, width});
    }
    this.fill("labels", placed);
  }
}
