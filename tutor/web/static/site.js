"use strict";

async function post(address, fields) {
  const reply = await fetch(address, { method: "POST", body: new URLSearchParams(fields) });
  return { ok: reply.ok, html: await reply.text() };
}

// The moves made so far are the whole state of a practice session. They are sent with every request.
function practise(root) {
  const log = root.querySelector("#log");
  const moves = [];
  let busy = false;
  let timer;

  function complain(html) {
    root.querySelector("output").innerHTML = html;
  }

  function show(html) {
    const turn = document.createElement("template");
    turn.innerHTML = html;
    const told = turn.content.querySelector(".told");
    const current = root.querySelector(".next");
    const heading = current.querySelector("h2");
    if (heading) log.append(heading);
    log.append(told);
    if (told.hasAttribute("data-settled")) current.replaceWith(turn.content.querySelector(".next"));
    else root.querySelector("output").replaceChildren();
    const next = root.querySelector(".next");
    (next.querySelector("input") || next).focus({ preventScroll: true });
    next.scrollIntoView({ block: "nearest" });
  }

  root.addEventListener("submit", async (event) => {
    event.preventDefault();
    const kind = event.submitter ? event.submitter.value : "a";
    const text = root.querySelector("#answer").value.trim();
    if (busy || (kind === "a" && !text)) return;
    const move = kind === "a" ? kind + text : kind;
    busy = true;
    clearTimeout(timer);
    try {
      const reply = await post(root.dataset.move, { moves: JSON.stringify([...moves, move]) });
      if (!reply.ok) return complain(reply.html);
      moves.push(move);
      show(reply.html);
    } catch {
      root.querySelector("output").textContent = root.dataset.offline;
    } finally {
      busy = false;
    }
  });

  root.addEventListener("input", ({ target }) => {
    clearTimeout(timer);
    timer = setTimeout(async () => {
      const text = target.value;
      const reply = await post(root.dataset.preview, { moves: JSON.stringify(moves), text }).catch(() => null);
      if (reply && target.isConnected && target.value === text) root.querySelector("output").innerHTML = reply.html;
    }, 150);
  });

  root.querySelector("#answer")?.focus({ preventScroll: true });
}

function acceptFiles(form) {
  const input = form.querySelector("#file");
  input.addEventListener("change", () => form.requestSubmit());
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    form.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => form.classList.remove("dragging"));
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    input.files = event.dataTransfer.files;
    form.requestSubmit();
  });
}

// Empty fields stay out of the address, which then reads as the problem.
function dropBlanks(form) {
  form.addEventListener("formdata", ({ formData }) => {
    for (const [key, value] of [...formData]) if (!value.trim()) formData.delete(key);
  });
}

document.querySelectorAll("#practice").forEach(practise);
document.querySelectorAll("form.upload").forEach(acceptFiles);
document.querySelectorAll("form.problem").forEach(dropBlanks);
