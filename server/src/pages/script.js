// A link's token is in the fragment, which no browser sends. Without script, the person pastes the link.
const link = document.getElementById("link");
if (link && location.hash.length > 40) {
  link.value = location.href;
  link.closest(".field").hidden = !link.ariaInvalid;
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
