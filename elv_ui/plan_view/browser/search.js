/* Finds a car by any words of its card: dealer, stock number, vehicle, plate or place. */

const MOST_FOUND = 8;

export function watchSearch(board) {
  const { search, found } = board, input = search.firstElementChild;
  input.oninput = input.onfocus = () => listMatches(board, input);
  search.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key], stops = [input, ...found.querySelectorAll("button")];
    if (event.key === "Enter" && event.target === input) stops[1]?.click();
    else if (step) stops[stops.indexOf(event.target) + step]?.focus();
    else return;
    event.preventDefault();
  };
  found.onpointerdown = (event) => event.preventDefault(); // Safari would take the focus away before the click
  search.addEventListener("focusout", ({ relatedTarget }) => {
    found.hidden ||= !search.contains(relatedTarget);
  });
}

export function labelSearch({ search, data: { words } }) {
  Object.assign(search.firstElementChild, { placeholder: words.search, ariaLabel: words.search, title: words.searchHelp });
}

function listMatches(board, input) {
  const { found, data, desk } = board, plainly = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const typed = plainly(input.value).trim(), words = typed.split(/\s+/);
  const rank = ({ title }) => (plainly(title).endsWith(typed) ? 0 : plainly(title).includes(typed) ? 1 : 2);
  const matches = Object.entries({ ...data.cards, ...desk?.cards })
    .filter(([id, { title, lines }]) => /^(car|book)-/.test(id) && words.every((word) => plainly([title, ...lines].join(" ")).includes(word)))
    .sort(([, one], [, other]) => rank(one) - rank(other));
  const choice = (id, ...labels) =>
    Object.assign(make("button", "", ...labels), {
      onclick: (click) => {
        itemOf(board, id)?.scrollIntoView({ block: "nearest", container: "nearest" });
        openCard(board, id, { target: itemOf(board, id) ?? input, detail: click.detail });
        input.value = "";
        found.hidden = true;
      },
    });
  const choices = matches.slice(0, MOST_FOUND).map(([id, { title, lines }]) => choice(id, make("b", "", title), lines[0]));
  const elsewhere = desk ? [choice(`find-${input.value.trim()}`, data.words.otherDays)] : [];
  found.replaceChildren(...(choices.length ? choices : [make("p", "", data.words.notFound), ...elsewhere]));
  found.hidden = !typed;
}
