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
  let events;
  const show = (event) => {
    replaceContent(region, event.data);
    const news = region.querySelector("[data-announce]")?.textContent ?? "";
    if (announcer.textContent !== news) announcer.textContent = news;
  };
  // Only while the tab is seen: a browser has six connections to a host, for all of its tabs.
  const connect = () => {
    events?.close();
    if (document.hidden) return;
    events = new EventSource(region.dataset.live);
    events.addEventListener("update", show);
    events.addEventListener("final", (event) => {
      events.close();
      document.removeEventListener("visibilitychange", connect);
      show(event);
    });
  };
  document.addEventListener("visibilitychange", connect);
  connect();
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

function helpSubmitting({ dataset: { draft }, elements: { text, file, language } }) {
  let languageChosen = false;
  const requireLanguage = () => language.setCustomValidity(text.value && !language.value ? language.dataset.needed : "");
  const usePasted = () => {
    file.value = "";
    file.setCustomValidity("");
    sessionStorage.setItem(draft, text.value);
    const remembered = localStorage.getItem("language");
    if (!language.value && [...language.options].some((each) => each.value === remembered)) language.value = remembered;
    requireLanguage();
  };
  text.addEventListener("input", usePasted);
  file.addEventListener("change", () => {
    if (!file.files.length) return;
    text.value = "";
    // A language left over from pasting must not overrule the file's name.
    if (!languageChosen) language.value = "";
    requireLanguage();
  });
  language.addEventListener("change", () => {
    languageChosen = true;
    localStorage.setItem("language", language.value);
    requireLanguage();
  });
  // The draft outlives a reload, and a session that ended before it was sent.
  text.value ||= sessionStorage.getItem(draft) ?? "";
  if (text.value) usePasted();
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
  if (form.matches(".who")) sessionStorage.clear();
  if (event.timeStamp - (form.dataset.sentAt ?? -Infinity) < 1500) event.preventDefault();
  else form.dataset.sentAt = event.timeStamp;
});

enhance(document);
document.querySelectorAll("[data-live]").forEach(followEvents);
document.querySelectorAll("[data-refresh]").forEach(keepRefreshing);
document.querySelectorAll("form#submit").forEach(helpSubmitting);
