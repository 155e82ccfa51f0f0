// Puts each lab on its slide, once Voilà has drawn it. This script follows deck.js.

function sayOfLab(index, words) {
  slides[index].querySelector("footer [role=note]").textContent = words;
}

// The steps and the controls stay in the lab's box, on the right. The rest goes to the left.
function takeApart(lab, slide) {
  const left = slide.querySelector(".left .live");
  const picture = lab.querySelector(".dea-picture");
  const caption = lab.querySelector(".dea-caption");
  const answer = lab.querySelector(".dea-answer");
  left.append(picture, caption);
  if (answer && !slide.querySelector(".notes")) left.append(answer);
  slide.querySelector(".right .live").append(lab);
}

function adoptLabs() {
  for (const cell of document.querySelectorAll("#rendered_cells [data-slide]")) {
    const slide = slides[cell.dataset.slide];
    const lab = cell.querySelector(".dea-lab:has(.dea-board):has(.dea-caption)");
    const form = cell.querySelector(".dea-workbench");
    if (form) slide.querySelector(".left .live").append(form);
    else if (lab) takeApart(lab, slide);
    else continue;
    slide.classList.add("is-live");
    sayOfLab(cell.dataset.slide, form ? "Scroll down for the rest of the form." : "");
    fit(slides[current]);
  }
}

slides.forEach((slide, index) => {
  if (slide.querySelector(".with-lab")) sayOfLab(index, "The lab is starting…");
});
new MutationObserver(() => {
  adoptLabs();
  fitIfOverfull();
}).observe(document.body, { childList: true, subtree: true });
