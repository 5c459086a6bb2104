const filter = document.getElementById("filter");

function showOnly(verdict) {
  filter.querySelector(`input[value="${verdict}"]`).checked = true;
  for (const claim of document.querySelectorAll(".claim")) {
    claim.hidden = verdict !== "all" && !claim.dataset.verdicts.split(" ").includes(verdict);
  }
  for (const group of document.querySelectorAll(".group")) {
    group.hidden = !group.querySelector(".claim:not([hidden])");
    group.open ||= verdict !== "all";
  }
}

function revealLinkedClaim() {
  const target = document.getElementById(location.hash.slice(1));
  const claim = target?.closest(".claim");
  if (!claim) return;
  if (claim.hidden) showOnly("all");
  claim.open = claim.closest(".group").open = true;
  target.scrollIntoView();
}

filter.addEventListener("change", (event) => showOnly(event.target.value));
addEventListener("hashchange", revealLinkedClaim);
revealLinkedClaim();
