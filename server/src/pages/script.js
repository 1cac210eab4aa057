// A link's token is in the fragment, which no browser sends. Without script, the person pastes the link.
const link = document.getElementById("link");
if (link && location.hash.length > 40) {
  link.value = location.href;
  link.closest(".field").hidden = !link.ariaInvalid;
}
