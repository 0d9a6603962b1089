// Sliders and live charts around one experiment. Dragging redraws them with no request.
//
// An experiment has `prepare(scene)`, which returns a function from the sliders' values, and
// whether one is moving, to a state; `pictures`, one for each chart, drawn from that state; and
// `show(state, bench)` for words.
(function (neomort) {
  "use strict";

  // Plotly redraws only once a held arrow key has been let go.
  const REST_MS = 120;
  const SWEEP_MS = 6000;
  // New words cost a layout of the whole page, and nobody reads them 60 times a second.
  const WORDS_MS = 70;

  // A sentence that gained or lost a line would move the slider from under the hand, and make
  // Plotly resize every chart. So it keeps its height until the hand rests.
  function holdSentences(held) {
    for (const id of ["answer", "doubt"]) {
      const sentence = document.getElementById(id);
      if (!sentence || (held && sentence.style.height)) continue;
      sentence.style.height = held ? `${sentence.offsetHeight}px` : "";
      sentence.style.overflow = held ? "hidden" : "";
    }
  }

  neomort.Bench = class Bench {
    charts = {};
    sliders = {};

    constructor(experiment) {
      this.experiment = experiment;
    }

    // `kept` names sliders whose position is newer than the scene.
    open(scene, kept) {
      this.close();
      const values = { ...scene.values };
      for (const name of kept) values[name] = this.sliders[name]?.value ?? values[name];
      this.scene = scene;
      this.compute = this.experiment.prepare(scene);
      this.#build(scene.sliders ?? {});
      for (const [name, slider] of Object.entries(this.sliders)) {
        slider.configure(scene.sliders[name], values[name]);
      }
      for (const name in scene.figures)
        this.charts[name] ??= new neomort.LiveChart(`${name}-chart`);
      this.#rest();
    }

    close() {
      this.pause();
      clearTimeout(this.wordsTimer);
      this.compute = null;
    }

    get values() {
      const moved = Object.entries(this.sliders).map(([name, slider]) => [name, slider.value]);
      return { ...this.scene.values, ...Object.fromEntries(moved) };
    }

    // Moves a slider to its last stop, from its first if it is there already.
    play(name, onEnd) {
      const slider = this.sliders[name];
      const last = slider.stops.length - 1;
      const from = slider.range.valueAsNumber % last;
      const start = performance.now();
      const advance = () => {
        const stop = Math.min(
          last,
          from + Math.floor(((performance.now() - start) / SWEEP_MS) * last),
        );
        slider.show(slider.stops[stop]);
        this.#move();
        if (stop === last) this.pause();
        else this.playing.frame = requestAnimationFrame(advance);
      };
      this.playing = { name, onEnd };
      advance();
    }

    pause() {
      if (!this.playing) return;
      const { name, onEnd, frame } = this.playing;
      this.playing = null;
      cancelAnimationFrame(frame);
      this.#set(name, this.sliders[name].value);
      onEnd();
    }

    // Sliders stay in place if they can, so as not to lose the keyboard's focus.
    #build(specs) {
      if (String(Object.keys(specs)) === String(Object.keys(this.sliders))) return;
      for (const slider of Object.values(this.sliders)) slider.element.remove();
      this.sliders = {};
      for (const [name, spec] of Object.entries(specs)) {
        const onMove = () => {
          if (this.playing?.name === name) this.pause();
          this.#move();
        };
        this.sliders[name] = new neomort.Slider(name, onMove, (value) => this.#set(name, value));
        document.getElementById(spec.host).append(this.sliders[name].element);
      }
    }

    #move() {
      clearTimeout(this.restTimer);
      this.frame ??= requestAnimationFrame(() => {
        this.frame = null;
        this.#draw((chart, picture) => chart.move(picture), { moving: true });
      });
    }

    #set(name, value) {
      const spec = this.scene.sliders[name];
      const change = { [name]: value === spec.default ? null : neomort.Slider.write(spec, value) };
      if (spec.onlyStops && !spec.stops.includes(value)) return neomort.address.go(change);
      neomort.address.amend(change);
      this.#move();
      this.restTimer = setTimeout(() => this.#rest(), REST_MS);
    }

    #rest() {
      clearTimeout(this.restTimer);
      cancelAnimationFrame(this.frame);
      this.frame = null;
      this.#draw((chart, picture, name) => chart.rest(picture, this.scene.figures[name]));
    }

    #draw(paint, { moving = false } = {}) {
      holdSentences(moving);
      if (!this.compute) return;
      const state = this.compute(this.values, moving);
      for (const name in this.scene.figures) {
        paint(this.charts[name], (ranges) => this.experiment.pictures[name](state, ranges), name);
      }
      clearTimeout(this.wordsTimer);
      const wait = moving ? this.saidAt + WORDS_MS - performance.now() : 0;
      if (wait > 0) this.wordsTimer = setTimeout(() => this.#say(state), wait);
      else this.#say(state);
    }

    #say(state) {
      this.saidAt = performance.now();
      this.experiment.show(state, this);
      neomort.stateSettings?.(this);
    }
  };
})((window.neomort ??= {}));
