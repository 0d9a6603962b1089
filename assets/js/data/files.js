// The drop zone and the list of files, each of which goes to the visitor's draft on the server.
(function (neomort) {
  "use strict";

  const { html } = neomort.dom;

  function size(bytes) {
    const [unit, name] = bytes < 1e6 ? [1e3, "kB"] : [1e6, "MB"];
    return `${neomort.format.number(bytes / unit)} ${name}`;
  }

  (neomort.data ??= {}).Files = class {
    draft = null;
    #items = [];
    #queue = Promise.resolve();
    #list = html("ul");

    // `onChange` is called whenever a file comes or goes.
    constructor(most, onChange) {
      Object.assign(this, { most, onChange });
      const drop = document.getElementById("drop");
      const input = html("input", { type: "file", multiple: "", hidden: "" });
      document.getElementById("files").append(input, this.#list);
      drop.disabled = false;
      drop.onclick = () => input.click();
      input.onchange = () => {
        this.#add([...input.files]);
        input.value = "";
      };
      // The whole page takes a drop, since a miss would make the browser leave for the file.
      for (const kind of ["dragover", "dragleave", "drop"]) {
        addEventListener(kind, (event) => {
          if (!event.dataTransfer.types.includes("Files")) return;
          event.preventDefault();
          drop.classList.toggle("over", kind === "dragover");
          if (kind === "drop") this.#add([...event.dataTransfer.files]);
        });
      }
    }

    get arrived() {
      return this.#items.filter(({ id }) => id).map(({ id, file }) => ({ id, name: file.name }));
    }

    get busy() {
      return this.#items.some(({ id, failed }) => !id && !failed);
    }

    clear() {
      for (const item of this.#items.splice(0)) item.stop.abort();
      this.#list.replaceChildren();
      this.#discard();
      this.onChange();
    }

    #discard() {
      if (this.draft) neomort.data.server.ask("DELETE", `drafts/${this.draft}`);
      this.draft = null;
    }

    #add(files) {
      for (const file of files) {
        // The same file again is a new try, and not twice the births.
        const same = (item) => item.file.name === file.name && item.file.size === file.size;
        const [earlier, item] = [this.#items.find(same), this.#item(file)];
        this.#items.push(item);
        this.#list.append(item.row);
        if (earlier) this.#remove(earlier);
        this.#queue = this.#queue.then(() => this.#send(item));
      }
      this.onChange();
    }

    #item(file) {
      const progress = html("progress", { max: 1, value: 0, "aria-label": `Sending ${file.name}` });
      const remove = html(
        "button",
        { class: "plain", "aria-label": `Remove ${file.name}` },
        "Remove",
      );
      const row = html("li", {}, html("b", {}, file.name), html("small", {}, size(file.size)));
      row.append(progress, remove);
      const item = { file, row, progress, stop: new AbortController() };
      remove.onclick = () => {
        this.#remove(item);
        document.getElementById("drop").focus();
        this.onChange();
      };
      return item;
    }

    #remove(item) {
      item.stop.abort();
      item.row.remove();
      this.#items = this.#items.filter((other) => other !== item);
      if (!this.#items.length) this.#discard();
      else if (item.id) neomort.data.server.ask("DELETE", `drafts/${this.draft}/files/${item.id}`);
    }

    async #send(item) {
      const { signal } = item.stop;
      const answer = signal.aborted || (await this.#upload(item));
      if (signal.aborted) return this.#items.length || this.#discard();
      item.progress.remove();
      item.id = answer.file;
      item.failed = !answer.file;
      if (item.failed)
        item.row.append(html("p", { class: "failure", role: "alert" }, answer.problem));
      this.onChange();
    }

    async #upload({ file, progress, stop: { signal } }) {
      const { ask, upload } = neomort.data.server;
      if (this.arrived.length >= this.most)
        return { problem: `At most ${this.most} files are read together. Zip them.` };
      const readable = await file
        .slice(0, 1)
        .arrayBuffer()
        .catch(() => null);
      if (!readable) return { problem: "This cannot be opened. If it is a folder, zip it." };
      const room = await ask("POST", "drafts", { bytes: file.size, draft: this.draft });
      if (room.problem) return room;
      this.draft = room.draft;
      return signal.aborted || upload(this.draft, file, (part) => (progress.value = part), signal);
    }
  };
})((window.neomort ??= {}));
