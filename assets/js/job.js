// While the server works in the background: progress, a way to cancel, and asking again at the end.
(function (neomort) {
  "use strict";

  // Polls start close together, as most jobs are short.
  const FIRST_POLL_MS = 50;
  const POLL_MS = 350;
  let bar, current;

  function build() {
    const { html } = neomort.dom;
    const cancel = html("button", { class: "pill" }, "Cancel");
    cancel.addEventListener("click", () => {
      const { onCancel } = current;
      neomort.job.stop();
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
    if (!state.running) {
      job.ended = true;
      return dash_clientside.address.reopen();
    }
    const [stage, progress] = bar.children;
    stage.textContent = `${state.stage}…`;
    if (typeof state.done === "number") progress.value = state.done;
    else progress.removeAttribute("value");
    job.gap = Math.min(POLL_MS, job.gap * 1.25);
    setTimeout(() => current === job && poll(job), job.gap);
  }

  // The server stops the job, unless another visitor still waits for it.
  function abandon(job) {
    if (!job || job.ended) return;
    const url = neomort.address.url(`/jobs/${job.id}`);
    fetch(url, { method: "DELETE", keepalive: true }).catch(() => {});
  }

  addEventListener("pagehide", () => abandon(current));

  neomort.job = {
    // A newer choice that needs another job, or none, cancels the one before.
    follow(id, onCancel) {
      if (current?.id !== id) abandon(current);
      bar ??= build();
      bar.hidden = false;
      poll((current = { id, onCancel, gap: FIRST_POLL_MS }));
    },

    stop() {
      abandon(current);
      current = null;
      if (bar) bar.hidden = true;
    },
  };
})((window.neomort ??= {}));
