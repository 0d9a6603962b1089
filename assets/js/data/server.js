// The requests of the data page. None throws: a failure is an answer with a `problem`.
(function (neomort) {
  "use strict";

  const AWAY = {
    problem: "The server cannot be reached. Check that it is running, and try again.",
  };
  const url = (path) => neomort.address.url(`/data/${path}`);

  function refusal(status) {
    if (status === 413) return { problem: "This server takes no file so large. Zip it." };
    return status ? { problem: `The server failed to answer (status ${status}).` } : AWAY;
  }

  async function ask(method, path, body) {
    const headers = body && { "Content-Type": "application/json" };
    // `keepalive` lets a deletion outlive the page.
    const request = { method, headers, body: JSON.stringify(body), keepalive: method === "DELETE" };
    const reply = await fetch(url(path), request).catch(() => null);
    return reply ? reply.json().catch(() => refusal(reply.status)) : AWAY;
  }

  // Unlike fetch, XMLHttpRequest tells how much it has sent.
  function upload(draft, file, onProgress, signal) {
    const request = new XMLHttpRequest();
    request.open("POST", url(`drafts/${draft}/files`));
    request.setRequestHeader("Content-Type", "application/octet-stream");
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / (total || 1));
    signal.onabort = () => request.abort();
    return new Promise((done) => {
      request.onloadend = () => done(request.response ?? refusal(request.status));
      request.send(file);
    });
  }

  const cancel = (job) =>
    fetch(neomort.address.url(`/jobs/${job}`), { method: "DELETE" }).catch(() => {});

  (neomort.data ??= {}).server = { url, ask, upload, cancel };
})((window.neomort ??= {}));
