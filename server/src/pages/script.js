// Every page works without this. It saves steps, and reaches the authenticator.

// A link's token is in the fragment, which no browser sends. Without script, the person pastes the link.
const hasToken = () => location.hash.length > 40;
const link = document.getElementById("link");
if (link && !link.value && hasToken()) {
  link.value = location.href;
  link.form.requestSubmit(link.form.elements.look);
}
addEventListener("hashchange", () => {
  if (hasToken()) location.replace(`${location.pathname}?${Date.now()}${location.hash}`);
});
for (const language of hasToken() ? document.querySelectorAll("footer a") : []) language.hash = location.hash;

for (const button of document.querySelectorAll("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => print());
}

// A picker of units searches while the admin types.
for (const picker of document.querySelectorAll("[data-search]")) {
  const [box, button, ticked, status, hits] = ["[type=search]", "button", ".ticked", "[role=status]", ".hits"]
    .map((it) => picker.querySelector(it));
  const { search, name, type } = picker.dataset;
  let latest, pause;
  const choose = (input) => {
    input.checked = true;
    ticked.append(input.parentElement);
    hits.replaceChildren();
    status.textContent = input.parentElement.textContent;
    box.value = latest = "";
    box.focus();
  };
  const option = ({ id, label }) => {
    const row = Object.assign(document.createElement("label"), { className: "check" });
    row.append(Object.assign(document.createElement("input"), { type, name, value: id }), label);
    return row;
  };
  const find = async (takesTheOnlyOne) => {
    const typed = (latest = box.value);
    const found = await (await fetch(`${search}&search=${encodeURIComponent(typed)}`)).json();
    if (typed !== latest) return;
    for (const input of hits.querySelectorAll(":checked")) ticked.append(input.parentElement);
    const inputOf = (id) => picker.querySelector(`[value="${id}"]`);
    hits.replaceChildren();
    hits.append(...found.units.filter((it) => !inputOf(it.id)).map(option));
    status.textContent = found.status;
    if (takesTheOnlyOne && found.meant) choose(inputOf(found.meant));
  };
  const findNow = (event) => {
    event.preventDefault();
    clearTimeout(pause);
    // If the session has ended, the form itself is sent, which keeps what is typed.
    find(true).catch(() => box.form.requestSubmit(button));
  };
  box.addEventListener("input", () => {
    clearTimeout(pause);
    pause = setTimeout(find, 150);
  });
  box.addEventListener("keydown", (event) => event.key === "Enter" && findNow(event));
  button.addEventListener("click", findNow);
  picker.addEventListener("change", ({ target }) => target !== box && (box.value = ""));
}

// A button with a challenge's URL asks the authenticator, and posts its answer with the form.
for (const button of window.PublicKeyCredential ? document.querySelectorAll("[data-passkey]") : []) {
  button.hidden = false;
  button.addEventListener("click", async () => {
    const { form, dataset } = button;
    if (![...form.querySelectorAll("[type=checkbox]")].every((box) => box.reportValidity())) return;
    try {
      const body = new URLSearchParams({ token: form.token.value });
      const reply = await fetch(dataset.challenge, { method: "POST", body });
      const { id, options_json } = await reply.json();
      const options = JSON.parse(options_json);
      const credential = dataset.passkey === "create"
        ? await navigator.credentials.create({ publicKey: PublicKeyCredential.parseCreationOptionsFromJSON(options) })
        : await navigator.credentials.get({ publicKey: PublicKeyCredential.parseRequestOptionsFromJSON(options) });
      form.challenge.value = id;
      form.credential.value = JSON.stringify(credential);
      form.submit();
    } catch {
      form.querySelector("[role=status]").textContent = dataset.failed;
    }
  });
}
