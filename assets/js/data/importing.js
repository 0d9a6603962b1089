// The data page: files and choices go to the server, and a receipt comes back to be kept.
(function (neomort) {
  "use strict";

  const { html } = neomort.dom;
  const POLL_MS = 150;

  class Import {
    #turn = 0; // an answer for an earlier turn is dropped
    #job = null;
    #read = ""; // the files that the choices are about
    #status = html("div", { id: "reading", role: "status" });
    #result = html("div", { id: "result" });
    #naming = html("div", { role: "alert" });

    constructor(setup) {
      const { Choices, Files, button } = neomort.data;
      this.choices = new Choices(setup, () => this.read());
      this.files = new Files(setup.maxFiles, () => this.#filesChanged());
      this.name = html("input", { id: "name", required: "", maxlength: setup.maxNameLength });
      this.name.oninput = () => this.#naming.replaceChildren();
      this.form = html(
        "form",
        { id: "keeping" },
        html("label", { class: "field" }, html("span", {}, "Name"), this.name),
        html("button", { class: "pill strong" }, "Keep as a data set"),
        this.#naming,
      );
      this.form.onsubmit = (event) => {
        event.preventDefault();
        this.#keep(false);
      };
      const again = button("Start again", { class: "plain" }, () => {
        this.files.clear();
        document.getElementById("drop").focus();
      });
      const head = html("div", { class: "head" }, html("h2", {}, "Receipt"), again);
      const parts = [head, this.#status, this.#result, this.form];
      this.node = document.getElementById("importing");
      this.node.append(
        this.choices.node,
        html("section", { class: "card card-receipt" }, ...parts),
      );
      // The raw files leave the server with the page.
      addEventListener("pagehide", () => this.files.clear());
    }

    #filesChanged() {
      const { arrived, busy } = this.files;
      this.node.hidden = !arrived.length;
      document.querySelector("main").classList.toggle("has-files", arrived.length > 0);
      if (!arrived.length) {
        this.choices.reset();
        this.form.reset();
        this.#result.replaceChildren();
      } else if (!this.name.value) {
        this.name.value = arrived[0].name
          .replace(/(\.\w{1,7}){1,2}$/, "")
          .slice(0, this.name.maxLength);
      }
      const ids = arrived.map(({ id }) => id).join();
      if (!ids.startsWith(this.#read)) this.choices.forgetColumns();
      if (ids !== this.#read) this.choices.show(null);
      this.#read = ids;
      if (arrived.length && !busy) return this.read();
      this.#stop();
      this.#status.replaceChildren("Waiting for the upload…");
    }

    #stop() {
      if (this.#job) neomort.data.server.cancel(this.#job);
      this.#job = null;
      this.form.hidden = true;
      this.#naming.replaceChildren();
      this.#result.className = "stale";
      return ++this.#turn;
    }

    async read() {
      if (this.files.busy) return;
      const { server, button } = neomort.data;
      const [turn, { draft, arrived: files }] = [this.#stop(), this.files];
      const stage = html("span", {}, "Reading…");
      const progress = html("progress", { max: 1, "aria-label": "Reading" });
      const cancel = button("Cancel", { class: "plain" }, () => {
        this.#stop();
        this.#fail({ problem: "Cancelled." });
      });
      this.#status.replaceChildren(stage, progress, cancel);
      const request = { turn, files, options: structuredClone(this.choices.values) };
      while (turn === this.#turn) {
        const answer = await server.ask("POST", `drafts/${draft}/reading`, request);
        if (turn !== this.#turn) return answer.job && server.cancel(answer.job);
        this.#job = answer.job;
        if (answer.preview) this.choices.show(answer.preview);
        if (!answer.job) return this.#show(answer);
        stage.textContent = `${answer.stage ?? "Finishing"}…`;
        if (typeof answer.done === "number") progress.value = answer.done;
        await new Promise((next) => setTimeout(next, POLL_MS));
      }
    }

    #show(answer) {
      this.choices.blame(answer);
      if (!answer.receipt) return this.#fail(answer);
      this.#status.replaceChildren("Read. Check the counts against what you expect.");
      const command = html("code", {}, this.choices.command(this.files.arrived));
      this.#result.className = "";
      this.#result.replaceChildren(
        neomort.data.receipt(answer.receipt, answer.sketch, answer.indicators),
        html("details", {}, html("summary", {}, "The same on the command line"), command),
      );
      this.form.hidden = false;
    }

    #fail({ problem }) {
      const { button } = neomort.data;
      const again = button("Read again", { class: "pill" }, () => this.read());
      const undo = button("Undo my choices", { class: "pill" }, () => {
        this.choices.reset();
        this.read();
      });
      const actions = Object.keys(this.choices.values).length ? [again, undo] : [again];
      this.#status.replaceChildren(html("p", { class: "failure" }, problem));
      this.#result.className = "";
      this.#result.replaceChildren(html("div", { class: "links" }, ...actions));
    }

    async #keep(replace) {
      if (this.form.ariaBusy) return;
      const { server, button, showSets } = neomort.data;
      const request = { turn: this.#turn, name: this.name.value, replace };
      this.form.ariaBusy = true;
      this.#naming.replaceChildren("Storing…");
      const answer = await server.ask("POST", `drafts/${this.files.draft}/keeping`, request);
      this.form.ariaBusy = null;
      if (answer.kept) {
        this.files.clear();
        return showSets(answer);
      }
      if (answer.option !== "replace")
        return this.#naming.replaceChildren(html("p", { class: "failure" }, answer.problem));
      this.#naming.replaceChildren(
        "You have a data set of this name. Choose another, or ",
        button("Replace it", { class: "pill danger" }, () => this.#keep(true)),
      );
    }
  }

  (window.dash_clientside ??= {}).data = {
    open(setup) {
      if (setup.uploads) neomort.data.current ??= new Import(setup);
      neomort.data.showSets();
    },
  };
})((window.neomort ??= {}));
