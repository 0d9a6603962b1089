// While the server works in the background: progress, a way to cancel, and asking again at the end.
(function (neomort) {
  "use strict";

  const POLL_MS = 350;
  let bar, current;

  function build() {
    const { html } = neomort.dom;
    const cancel = html("button", { class: "pill" }, "Cancel");
    cancel.addEventListener("click", () => {
      const { id, onCancel } = current;
      neomort.job.stop();
      fetch(neomort.address.url(`/jobs/${id}`), { method: "DELETE" }).catch(() => {});
      onCancel();
    });
    const progress = html("progress", { max: 1, "aria-label": "Progress" });
    return document.body.appendChild(
      html("div", { id: "job", role: "status" }, html("span"), progress, cancel),
    );
  }

  async function poll(job) {
    // If the server is away, the next poll may find it back.
    const state = await fetch(neomort.address.url(`/jobs/${job.id}`))
      .then((reply) => reply.json())
      .catch(() => ({ running: true, stage: "Waiting for the server" }));
    if (current !== job) return;
    if (!state.running) return dash_clientside.address.reopen();
    const [stage, progress] = bar.children;
    stage.textContent = `${state.stage}…`;
    if (typeof state.done === "number") progress.value = state.done;
    else progress.removeAttribute("value");
    setTimeout(() => poll(job), POLL_MS);
  }

  neomort.job = {
    follow(id, onCancel) {
      bar ??= build();
      bar.hidden = false;
      poll((current = { id, onCancel }));
    },

    stop() {
      current = null;
      if (bar) bar.hidden = true;
    },
  };
})((window.neomort ??= {}));
