// An htmx swap that edits the page in place, so that focus, selected text and scrolling survive.
// Elements are matched by id, buttons by what they do, and the rest by position. These are left alone:
//   data-fixed   always; a script or the user owns them
//   data-still   by a poll; they are a search or a later page
// While someone aims at the page (see steady.js) only figures and words change. Nothing is added,
// removed or reordered, and what is no longer there is dimmed and disabled.
(() => {
  const notice = document.getElementById('held');
  let polling = false;
  let holding = false;
  let withheld = [];
  let owesRefresh = false;

  const isElement = (node) => node.nodeType === Node.ELEMENT_NODE;
  const holdsFocus = (node) => node.contains(document.activeElement);
  const rowsOf = (list) => [...list.querySelectorAll('tr[id]')].map((row) => row.id).join();
  // Its content can change with no control moving.
  const isText = (node) => node.closest('td, p, dd, b') !== null && !node.querySelector('button, input');

  function holdsSelection(node) {
    const selection = getSelection();
    return !selection.isCollapsed && selection.containsNode(node, true);
  }

  function identity(node) {
    if (!isElement(node)) return node.nodeName;
    const purpose = node.matches('button, a.button') ? `${node.dataset.post} ${node.textContent.replace(/[\d,]/g, '')}` : '';
    return `${node.nodeName} ${node.id} ${purpose}`;
  }

  function morph(node, fresh) {
    if (!isElement(node)) {
      if (node.nodeValue !== fresh.nodeValue && !holdsSelection(node)) node.nodeValue = fresh.nodeValue;
      return;
    }
    if (node.hasAttribute('data-fixed')) return;
    if (node.id === 'list' && polling && node.hasAttribute('data-still')) return;
    // A row that has left this page may still be in the queue, so it stays usable.
    if (node.id === 'list' && holding) {
      if (rowsOf(node) !== rowsOf(fresh)) withheld.push(fresh);
      return;
    }
    for (const name of node.getAttributeNames()) {
      if (!fresh.hasAttribute(name) && name !== 'aria-busy') node.removeAttribute(name);
    }
    for (const { name, value } of fresh.attributes) {
      if (node.getAttribute(name) !== value) node.setAttribute(name, value);
    }
    // A longer label would move the button's edge.
    if (!(holding && node.matches('button'))) morphChildren(node, fresh);
  }

  function morphChildren(parent, fresh) {
    const inPlace = holding && !(isText(parent) && !fresh.querySelector('button, input'));
    const unmatched = [...parent.childNodes];
    const wanted = [...fresh.childNodes].map((child) => {
      // An element that htmx has set up can't be reused for another request.
      const index = child.hasAttribute?.('hx-get')
        ? -1
        : unmatched.findIndex((old) => identity(old) === identity(child) && !old.hasAttribute?.('hx-get'));
      if (index < 0) return child;
      const [old] = unmatched.splice(index, 1);
      morph(old, child);
      return old;
    });
    if (inPlace) withhold(parent, wanted.filter(isElement), unmatched.filter(isElement));
    else arrange(parent, wanted, unmatched);
  }

  function withhold(parent, wanted, gone) {
    withheld.push(...gone, ...wanted.filter((node, index) => node !== parent.children[index]));
    gone.forEach(markGone);
  }

  function markGone(element) {
    element.classList.add('gone');
    for (const control of [element, ...element.querySelectorAll('*')]) {
      if (control.matches('button, input')) control.setAttribute('aria-disabled', 'true');
    }
  }

  function arrange(parent, wanted, gone) {
    gone.forEach((old) => old.remove());
    // Moving a node drops its focus and selection, so the others move around it.
    const anchor = wanted.find((node) => node.parentNode === parent && isElement(node) && (holdsFocus(node) || holdsSelection(node)));
    let next = parent.firstChild;
    for (const node of wanted) {
      if (node === next || node === anchor) next = node.nextSibling;
      else parent.insertBefore(node, next);
    }
  }

  // New trouble must not go unsaid only because its banner has to wait.
  function showNotice() {
    const banner = withheld
      .filter((node) => !node.isConnected)
      .map((node) => (node.matches('li:is(.critical, .warning)') ? node : node.querySelector('li:is(.critical, .warning)')))
      .find(Boolean);
    notice.hidden = withheld.length === 0;
    notice.className = banner?.className ?? '';
    notice.textContent = banner ? `New: ${banner.querySelector('p').textContent}` : 'Rows stay in place while you point at or select them.';
  }

  function swap(target, fragment) {
    const anchor = steady.anchor();
    const top = anchor?.getBoundingClientRect().top;
    holding = anchor !== null;
    withheld = [];
    morphChildren(target, fragment);
    // A sentence above it may have grown by a line.
    if (anchor?.isConnected) scrollBy(0, anchor.getBoundingClientRect().top - top);
    if (!polling) owesRefresh = withheld.length > 0;
    showNotice();
  }

  // The result of an action is shown as soon as the page is free to move.
  setInterval(() => {
    if (!owesRefresh || steady.anchor()) return;
    owesRefresh = false;
    document.dispatchEvent(new Event('sluice:changed'));
  }, 200);

  document.addEventListener('sluice:done', (event) => markGone(event.target));

  document.addEventListener('htmx:beforeSwap', (event) => {
    polling = 'Sluice-Poll' in event.detail.requestConfig.headers;
  });

  htmx.defineExtension('morph', {
    handleSwap(style, target, fragment) {
      if (style !== 'morph') return false;
      steady.change(() => swap(target, fragment));
      target.querySelectorAll('[hx-get]').forEach((element) => htmx.process(element));
      return [];
    },
  });
})();
