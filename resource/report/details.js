// The panel about one sensor, stop or pad: picked by a tap, by the search box or from a table.
// Names only ever reach the page as text.
class Details {
  static TAP_RADIUS_PX = 22;

  constructor(view, plan) {
    this.view = view;
    this.plan = plan;
    this.panel = document.getElementById("details");
    this.panel.querySelector("button").onclick = () => this.close();
    addEventListener("map-tap", ({detail: {x, y}}) => this.pickNear(x, y));

    const form = document.getElementById("search");
    const box = form.querySelector("input");
    box.oninput = () => box.setCustomValidity("");
    form.onsubmit = (event) => {
      event.preventDefault();
      if (!this.find(box.value.trim())) box.setCustomValidity("No sensor or stop has that name.");
      if (box.reportValidity()) box.blur();
    };
    document.addEventListener("click", ({target: {dataset}}) => {
      if (!dataset.kind) return;
      this.goTo(dataset.kind, plan[dataset.kind].find(({id}) => id === dataset.id));
      document.getElementById("map").scrollIntoView({block: "center"});
    });
  }

  find(text) {
    const lower = text.toLowerCase();
    const tests = [(id) => id === text, (id) => id.toLowerCase() === lower, (id) => id.toLowerCase().includes(lower)];
    for (const test of tests) {
      for (const kind of ["sensors", "stops", "pads"]) {
        const thing = this.plan[kind].find(({id}) => test(id));
        if (thing) {
          this.goTo(kind, thing);
          return true;
        }
      }
    }
    return false;
  }

  goTo(kind, thing) {
    const range = thing.range ?? thing.sensors?.[0].range ?? 10;
    this.view.showCloseUp(thing.at, range);
    this.open(kind, thing);
  }

  pickNear(x, y) {
    let [nearest, least] = [null, Details.TAP_RADIUS_PX * this.view.scale];
    for (const kind of ["stops", "pads", "sensors"]) {
      for (const thing of this.plan[kind]) {
        const distance = Math.hypot(thing.at[0] - x, thing.at[1] - y);
        if (distance < least) [nearest, least] = [[kind, thing], distance];
      }
    }
    if (nearest) this.open(...nearest);
    else this.close();
  }

  open(kind, thing) {
    const element = (tag, text) => Object.assign(document.createElement(tag), {textContent: text});
    const [title, facts] = this.describe(kind, thing);
    facts.Place = thing.earth?.join(", ") ?? `${thing.at[0]} m east, ${thing.at[1]} m north`;
    const rows = Object.entries(facts).flatMap(([name, text]) => [element("dt", name), element("dd", text)]);
    this.panel.querySelector("h3").textContent = title;
    this.panel.querySelector("dl").replaceChildren(...rows);
    this.panel.hidden = false;
    this.view.fill("picked", [{x: thing.at[0], y: thing.at[1]}]);
  }

  close() {
    this.panel.hidden = true;
    this.view.fill("picked", []);
  }

  describe(kind, thing) {
    const visit = (stop) => `${stop.drone}, ${clockText(stop.arrive)} into the mission`;
    if (kind === "pads") return [`Pad of ${thing.id}`, {}];
    if (kind === "stops") {
      const sensors = thing.sensors.map(({id}) => id).join(", ");
      if (this.plan.inFlight) return [`Reading of ${sensors}`, {Begins: visit(thing), Takes: `${thing.hover} s`, Quality: thing.quality}];
      return [`Stop ${thing.id}`, {Visit: visit(thing), Hover: `${thing.hover} s`, Quality: thing.quality, Reads: sensors}];
    }
    const Range = `${thing.range} m`;
    const stop = this.plan.stops[thing.stop];
    if (this.plan.flown) {
      const {read, reason = "not in this flight"} = thing;
      const outcome = read
        ? {"Read by": `${read.drone}, ${clockText(read.time)} into the mission`, From: `${read.away} m away`}
        : {Unread: reason};
      return [`Sensor ${thing.id}`, {...outcome, ...(stop && {"Planned stop": `${stop.id}: ${visit(stop)}`}), Range}];
    }
    if (thing.reason) return [`Sensor ${thing.id}`, {Unserved: thing.reason, Range}];
    const away = Math.hypot(stop.at[0] - thing.at[0], stop.at[1] - thing.at[1]);
    const From = `${stop.id}, ${away.toFixed(away < 10 ? 1 : 0)} m away`;
    if (this.plan.inFlight) {
      return [`Sensor ${thing.id}`, {"Read by": visit(stop), "In flight": `${stop.hover} s, ${away.toFixed(0)} m away at the nearest`, Range}];
    }
    return [`Sensor ${thing.id}`, {"Read by": visit(stop), From, Range}];
  }
}
