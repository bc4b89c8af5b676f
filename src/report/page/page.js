
// Shows one of the page's pictures at a time. It only moves nodes: no text is ever read as markup.
(() => {
  const frames = [...document.querySelectorAll(".frame")];
  if (frames.length === 0) return;
  const [viewer, previous, next, slider, zoom, caption, stage] =
    ["viewer", "previous", "next", "slider", "zoom", "caption", "stage"].map(id => document.getElementById(id));
  let current = 0;

  function show(wanted, scrolls) {
    current = Math.max(0, Math.min(frames.length - 1, wanted));
    const frame = frames[current], summary = frame.querySelector("summary");
    frames.forEach(other => { other.open = other === frame; });
    stage.replaceChildren(frame.querySelector("svg").cloneNode(true));
    caption.textContent = `${frame.parentNode.querySelector(".input").textContent.slice(0, 80)} — ${summary.textContent}`;
    slider.value = current;
    previous.disabled = current === 0;
    next.disabled = current === frames.length - 1;
    if (scrolls) summary.scrollIntoView({ block: "center" });
  }

  frames.forEach((frame, index) => frame.querySelector("summary").addEventListener("click", event => {
    event.preventDefault();
    show(index, false);
  }));
  // A click on a command shows the automaton as that command left it.
  document.querySelectorAll(".input").forEach(input => input.addEventListener("click", () => {
    const isLater = frame => input.parentNode.compareDocumentPosition(frame) === Node.DOCUMENT_POSITION_FOLLOWING;
    show(frames.filter(frame => !isLater(frame)).length - 1, false);
  }));
  previous.addEventListener("click", () => show(current - 1, true));
  next.addEventListener("click", () => show(current + 1, true));
  slider.addEventListener("input", () => show(slider.valueAsNumber, true));
  zoom.addEventListener("click", () => zoom.setAttribute("aria-pressed", stage.classList.toggle("full")));
  document.addEventListener("keydown", event => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!move || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    show(current + move, true);
  });

  slider.max = frames.length - 1;
  viewer.hidden = false;
  document.body.classList.add("stepping");
  show(0, false);
})();
