// Conveniences only: every page works without this file.

const REFRESH_MILLISECONDS = 3000;

function enhance(root) {
  for (const button of root.querySelectorAll("[data-copy]")) button.hidden = false;
  const pad = (number) => String(number).padStart(2, "0");
  for (const time of root.querySelectorAll("time")) {
    const at = new Date(time.dateTime);
    const day = [at.getFullYear(), at.getMonth() + 1, at.getDate()].map(pad).join("-");
    time.textContent = `${day} ${[at.getHours(), at.getMinutes(), at.getSeconds()].map(pad).join(":")}`;
  }
}

// Keeps what the reader has done to the old content: open groups, sideways scrolling and focus.
function replaceContent(region, html) {
  const all = (selector) => [...region.querySelectorAll(selector)];
  const focusable = "a, button, summary, input, [tabindex]";
  const opened = new Map(all("details[id]").map((each) => [each.id, each.open]));
  const scrolled = all(".scroll").map((each) => each.scrollLeft);
  const focused = all(focusable).indexOf(document.activeElement);
  region.innerHTML = html;
  for (const each of all("details[id]")) each.open = opened.get(each.id) ?? each.open;
  all(".scroll").forEach((each, index) => (each.scrollLeft = scrolled[index] ?? 0));
  all(focusable)[focused]?.focus({ preventScroll: true });
  enhance(region);
}

function followEvents(region) {
  const announcer = Object.assign(document.createElement("p"), { className: "unseen" });
  announcer.setAttribute("role", "status");
  document.querySelector("main").append(announcer);
  const events = new EventSource(region.dataset.live);
  const show = (event) => {
    replaceContent(region, event.data);
    const news = region.querySelector("[data-announce]")?.textContent ?? "";
    if (announcer.textContent !== news) announcer.textContent = news;
  };
  events.addEventListener("update", show);
  events.addEventListener("final", (event) => {
    events.close();
    show(event);
  });
}

async function keepRefreshing(region) {
  let shown;
  for (let wanted = true; wanted; ) {
    await new Promise((resolve) => setTimeout(resolve, REFRESH_MILLISECONDS));
    if (document.hidden) continue;
    // A failure means that the server is restarting, so the next round tries again.
    const page = await fetch(location.href).then((response) => response.text()).catch(() => "");
    const fresh = new DOMParser().parseFromString(page, "text/html").getElementById(region.id);
    if (!fresh) continue;
    if (fresh.innerHTML !== shown) replaceContent(region, (shown = fresh.innerHTML));
    wanted = fresh.hasAttribute("data-refresh");
  }
}

// The clipboard API needs HTTPS, which a classroom's server does not have.
function copy(button) {
  const text = button.closest(".text-box").querySelector("[data-copied]").textContent;
  const supply = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", supply, { once: true });
  if (!document.execCommand("copy")) return document.removeEventListener("copy", supply);
  button.dataset.label ??= button.textContent;
  button.textContent = button.dataset.copy;
  setTimeout(() => (button.textContent = button.dataset.label), 1500);
}

function helpSubmitting({ elements: { text, file, language } }) {
  const requireLanguage = () => language.setCustomValidity(text.value && !language.value ? language.dataset.needed : "");
  text.addEventListener("input", () => {
    file.value = "";
    file.setCustomValidity("");
    const remembered = localStorage.getItem("language");
    if (!language.value && [...language.options].some((each) => each.value === remembered)) language.value = remembered;
    requireLanguage();
  });
  // A language left over from pasting must not overrule the file's name.
  file.addEventListener("change", () => {
    if (!("chosen" in language.dataset)) language.value = "";
    language.setCustomValidity("");
  });
  language.addEventListener("change", () => {
    language.dataset.chosen = "";
    localStorage.setItem("language", language.value);
    requireLanguage();
  });
}

document.addEventListener("click", ({ target }) => target.matches("[data-copy]") && copy(target));
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.mostBytes) return;
  target.setCustomValidity(target.files[0]?.size > target.dataset.mostBytes ? target.dataset.tooLarge : "");
  target.reportValidity();
});
// A double click must not send a form twice.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.timeStamp - (form.dataset.sentAt ?? -Infinity) < 1500) event.preventDefault();
  else form.dataset.sentAt = event.timeStamp;
});

enhance(document);
document.querySelectorAll("[data-live]").forEach(followEvents);
document.querySelectorAll("[data-refresh]").forEach(keepRefreshing);
document.querySelectorAll("form#submit").forEach(helpSubmitting);
