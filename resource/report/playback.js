// Such as 3:05 or 1:10:00. The timeline's axis uses it too.
function clockText(seconds) {
  const whole = Math.round(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const padded = (number) => String(number).padStart(2, "0");
  return `${hours ? `${hours}:${padded(minutes)}` : minutes}:${padded(whole % 60)}`;
}

// The flight at the time on the slider.
class Playback {
  static RATES = [1, 5, 20, 100, 500, 2000, 10000];
  static LONGEST_SHOW_S = 60;
  static WORDS = {
    idle: "stays on its pad",
    waiting: "waiting",
    climbing: "climbing",
    flying: "flying",
    landing: "landing",
    swapping: "swapping its battery",
    landed: "landed",
    reading: "reading",
    holding: "holding",
    silent: "not heard",
  };

  constructor(view, plan, cursor) {
    Object.assign(this, {view, plan, cursor});
    for (const id of ["play", "time", "clock", "rate", "progress"]) this[id] = document.getElementById(id);
    this.statuses = document.querySelectorAll("#drones span");
    this.flights = plan.drones.map(({colour, phases}, index) => ({
      colour,
      flown: plan.flown && plan.sensors.filter(({read}) => read?.drone === plan.pads[index].id).sort((a, b) => a.read.time - b.read.time),
      phases: phases.map(([start, x, y, activity, stop]) => ({start, x, y, activity, stop: plan.stops[stop]})),
    }));

    const {RATES, LONGEST_SHOW_S} = Playback;
    const brisk = RATES.find((rate) => plan.makespan / rate <= LONGEST_SHOW_S) ?? RATES.at(-1);
    for (const rate of RATES.slice(0, RATES.indexOf(brisk) + 2)) {
      this.rate.add(new Option(`${rate}×`, rate, false, rate === brisk));
    }
    this.play.onclick = () => (this.frame ? this.pause() : this.start());
    this.time.oninput = () => this.seek(this.time.valueAsNumber);
    addEventListener("timeline-tap", ({detail}) => this.seek(detail.x));
    this.seek(0);
  }

  get isOver() {
    return this.now > this.plan.makespan - 0.01;
  }

  start() {
    if (this.isOver) this.seek(0);
    this.play.textContent = "Pause";
    let before;
    const step = (stamp) => {
      this.seek(this.now + ((stamp - (before ?? stamp)) / 1000) * this.rate.value);
      before = stamp;
      if (this.isOver) this.pause();
      else this.frame = requestAnimationFrame(step);
    };
    this.frame = requestAnimationFrame(step);
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    this.play.textContent = "Play";
  }

  seek(seconds) {
    this.now = Math.min(Math.max(seconds, 0), this.plan.makespan);
    const drones = this.flights.map((flight) => this.stateOf(flight));
    this.view.fill("drones", drones.filter(({airborne}) => airborne));
    this.view.fill("trails", this.plan.flown ? [] : drones.map(({trail}) => trail));
    this.view.fill("readings", drones.flatMap(({readings}) => readings));
    drones.forEach(({status}, index) => (this.statuses[index].textContent = status));
    const [read, all] = [drones.reduce((sum, drone) => sum + drone.read, 0), this.plan.sensors.length];
    this.progress.textContent = `${read.toLocaleString("en")} of ${all.toLocaleString("en")} read`;
    this.clock.value = this.time.ariaValueText = clockText(this.now);
    this.time.value = this.cursor.location = this.now;
  }

  stateOf({colour, phases, flown}) {
    const upcoming = this.isOver ? -1 : phases.findIndex(({start}) => start > this.now);
    const begun = upcoming < 0 ? phases : phases.slice(0, upcoming);
    const [phase, next] = [begun.at(-1), phases[upcoming]];
    const share = next ? (this.now - phase.start) / (next.start - phase.start) : 0;
    const [x, y] = ["x", "y"].map((axis) => phase[axis] + share * ((next ?? phase)[axis] - phase[axis]));
    // A reading in flight lasts through several phases.
    const done = [...new Set(begun.map(({stop}) => stop))].filter((stop) => stop && stop !== phase.stop);
    const toRead = flown?.filter(({read}) => read.time > this.now);
    const sensors = flown ? toRead.slice(0, phase.activity === "reading" ? 1 : 0) : phase.stop?.sensors ?? [];
    return {
      x,
      y,
      colour,
      airborne: ["climbing", "flying", "reading", "landing", "holding", "silent"].includes(phase.activity) && this.now > 0,
      status: phase.stop
        ? `reading ${this.plan.inFlight ? phase.stop.sensors[0].id : `at ${phase.stop.id}`}`
        : Playback.WORDS[phase.activity] + (next?.stop && !this.plan.inFlight ? ` to ${next.stop.id}` : ""),
      read: flown ? flown.length - toRead.length : done.reduce((sum, stop) => sum + stop.sensors.length, 0),
      trail: {colour, x: [...begun.map((p) => p.x), x], y: [...begun.map((p) => p.y), y]},
      readings: sensors.map(({at}) => ({colour, x: [x, at[0]], y: [y, at[1]]})),
    };
  }
}
