// Dash drops a request that gets no answer, as when its process is killed, and the page would wait
// for ever. So it is made again, and if the server stays away the page says so.
(function (neomort) {
  "use strict";

  const PAUSES_MS = [500, 3000];
  const MESSAGE = "The server does not answer. Reload the page in a moment: its link keeps the view.";
  let failures = 0;

  const isWaiting = () => document.body.classList.contains("waiting");

  neomort.callbackResolved = function ({ output }, { error }) {
    if (!output.includes("-scene.data")) return;
    if (!error) failures = 0;
    if (!error || !isWaiting()) return;
    const pause = PAUSES_MS[failures++];
    if (pause) return setTimeout(() => isWaiting() && dash_clientside.address.reopen(), pause);
    failures = 0;
    neomort.job.stop();
    neomort.bench?.close();
    document.body.classList.remove("waiting");
    document.querySelector("main").classList.add("ready", "has-problem");
    neomort.dom.say("answer", MESSAGE);
  };
})((window.neomort ??= {}));
