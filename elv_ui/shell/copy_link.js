export default function mount({ data, parentElement }) {
  const [link, button] = parentElement.querySelector(".copy-link").children;
  link.textContent = data.link;
  button.textContent = data.copy;
  button.onclick = () => {
    getSelection().selectAllChildren(link);
    // `navigator.clipboard` exists only over HTTPS and on the server's own machine.
    if (document.execCommand("copy")) button.textContent = data.copied;
  };
}
