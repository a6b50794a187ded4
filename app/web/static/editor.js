// The forms in which people write: a program with its trial runs, and a statement with its preview.

const INDENT = "    ";
const PREVIEW_MILLISECONDS = 400;

// Unlike setting the value, this keeps the browser's undo history.
const type = (text) => document.execCommand(text ? "insertText" : "delete", false, text);

function shiftLines(area, outwards) {
  const start = area.value.slice(0, area.selectionStart).lastIndexOf("\n") + 1;
  const end = area.selectionEnd;
  const block = area.selectionStart < end;
  const lines = area.value.slice(start, end);
  const shifted = outwards ? lines.replace(/^( {1,4}|\t)/gm, "") : lines.replace(/^(?=.)/gm, INDENT);
  if (shifted === lines) return;
  area.setSelectionRange(start, end);
  type(shifted);
  if (block) area.setSelectionRange(start, start + shifted.length);
}

function helpIndenting(area) {
  // A reader who is only tabbing through the page must not be caught here.
  let tabLeaves = true;
  area.addEventListener("pointerdown", () => (tabLeaves = false));
  area.addEventListener("blur", () => (tabLeaves = true));
  area.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || event.key === "Shift") return;
    const line = area.value.slice(0, area.selectionStart).split("\n").pop();
    if (event.key === "Tab") {
      if (tabLeaves) return;
      event.preventDefault();
      if (event.shiftKey || area.selectionStart < area.selectionEnd) shiftLines(area, event.shiftKey);
      else type(INDENT.slice(line.length % INDENT.length));
    } else if (event.key === "Enter") {
      event.preventDefault();
      type("\n" + line.match(/^[ \t]*/)[0] + (/([{:([]|\bbegin)\s*$/i.test(line) ? INDENT : ""));
    } else if (event.key === "}" && /^\s+$/.test(line)) {
      shiftLines(area, true);
    }
    tabLeaves = event.key === "Escape";
  });
}

async function pageAfterSending(form, button) {
  const body = new FormData(form);
  body.set(button.name, button.value);
  // A preview is asked for at every pause in typing, and needs no upload.
  if (button.name === "preview") for (const [name, value] of [...body]) if (value instanceof File) body.delete(name);
  const response = await fetch(form.action, { method: "POST", body });
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

function helpRunning(form) {
  const trial = document.getElementById("trial");
  form.addEventListener("submit", async (event) => {
    if (event.submitter?.name !== "run") return;
    event.preventDefault();
    const page = await pageAfterSending(form, event.submitter).catch(() => null);
    // The browser would refuse to send the file again once it has been edited, so it must be chosen anew.
    form.elements.file.value = "";
    const shown = page?.querySelector("#operation, [role=alert], .card.empty");
    trial.replaceChildren(shown ?? trial.dataset.unreachable);
    trial.hidden = false;
    trial.scrollIntoView({ block: "nearest" });
    if (shown?.dataset.live) shown.dispatchEvent(new Event("follow", { bubbles: true }));
  });
  trial.addEventListener("replaced", () => trial.scrollIntoView({ block: "nearest" }));
}

function helpSubmitting({ dataset, elements: { text, file, language, own_input: ownInput } }) {
  const { draft } = dataset;
  const templates = JSON.parse(dataset.templates);
  const squeezed = (code) => code.replace(/\s+/g, "");
  const untouched = () => ["", ...Object.values(templates)].map(squeezed).includes(squeezed(text.value));
  const offered = (id) => id && [...language.options].some((each) => each.value === id);
  // Where output files may go with a program, the editor and the files do not replace each other.
  const exclusive = !("takesOutputs" in dataset);
  let languageChosen = false;
  const requireLanguage = () => language.setCustomValidity(text.value && !language.value ? language.dataset.needed : "");
  const saveDraft = () => {
    sessionStorage.setItem(draft, untouched() ? "" : text.value);
    sessionStorage.setItem(`${draft} language`, language.value);
  };
  const usePasted = () => {
    if (exclusive) {
      file.value = "";
      file.setCustomValidity("");
    }
    const remembered = localStorage.getItem("language");
    if (!language.value && offered(remembered)) language.value = remembered;
    saveDraft();
    requireLanguage();
  };
  text.addEventListener("input", usePasted);
  file.addEventListener("change", () => {
    if (!file.files.length || !(exclusive || untouched())) return;
    text.value = "";
    // A language left over from pasting must not overrule the file's name.
    if (!languageChosen) language.value = "";
    requireLanguage();
  });
  language.addEventListener("change", () => {
    languageChosen = true;
    localStorage.setItem("language", language.value);
    if (untouched() && !file.files.length) text.value = templates[language.value] ?? "";
    if (text.value) saveDraft();
    requireLanguage();
  });
  // The draft outlives a reload, and a session that ended before it was sent.
  if (untouched()) {
    const saved = sessionStorage.getItem(draft);
    const wanted = saved ? sessionStorage.getItem(`${draft} language`) : localStorage.getItem("language");
    if (offered(wanted) && (saved || wanted in templates)) language.value = wanted;
    text.value = saved || templates[language.value] || "";
  }
  if (text.value) usePasted();
  if (!ownInput) return;
  ownInput.value ||= sessionStorage.getItem(`${draft} input`) ?? "";
  ownInput.addEventListener("input", () => sessionStorage.setItem(`${draft} input`, ownInput.value));
}

function helpPreviewing(form) {
  const { text, preview: button } = form.elements;
  let timer;
  let unsaved = "unsaved" in form.dataset;
  const show = async () => {
    const asked = text.value;
    const fresh = (await pageAfterSending(form, button).catch(() => null))?.getElementById("preview");
    if (fresh && asked === text.value) document.getElementById("preview").replaceWith(fresh);
  };
  button.hidden = true;
  text.addEventListener("input", () => {
    unsaved = true;
    clearTimeout(timer);
    timer = setTimeout(show, PREVIEW_MILLISECONDS);
  });
  form.addEventListener("submit", () => (unsaved = false));
  addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
}

document.querySelectorAll("[data-indents]").forEach(helpIndenting);
document.querySelectorAll("#submit #text").forEach(({ form }) => (helpSubmitting(form), helpRunning(form)));
document.querySelectorAll("[data-previewed]").forEach(helpPreviewing);
