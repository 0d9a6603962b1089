// "Save this view": the server writes the view as one live file (neomort/web/export).
(function (neomort) {
  "use strict";

  neomort.saveView = async function () {
    const { ask, download, announce } = neomort.actions;
    announce("Saving this view…");
    const name = `view ${neomort.address.path()}`;
    download(name, "html", await ask("/export", {}, announce));
    announce("Saved. The file opens without a network, and its sliders still work.");
  };
})((window.neomort ??= {}));
