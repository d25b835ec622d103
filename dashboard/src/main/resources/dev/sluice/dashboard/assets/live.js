// Keeps the page up to date, and says so when it can't.
(() => {
  const page = document.getElementById('page');
  const outage = document.getElementById('outage');
  const toggle = document.getElementById('live');
  let lastUpdate = new Date();

  const isLive = () => !document.hidden && toggle?.getAttribute('aria-pressed') === 'true';

  function refresh() {
    htmx.trigger(page, 'htmx:abort');
    htmx.trigger(page, 'refresh');
  }

  function report(problem) {
    if (page.dataset.template === 'error') return;
    const text = problem ? `${problem} This page is from ${lastUpdate.toISOString().slice(0, 19).replace('T', ' ')} UTC, and keeps trying.` : '';
    if (outage.textContent !== text) outage.textContent = text;
    outage.hidden = !problem;
    document.body.classList.toggle('stale', Boolean(problem));
  }

  function problemOf(request) {
    if (request.status === 503) return 'Redis is unavailable.';
    try {
      return `${JSON.parse(request.responseText).error}.`;
    } catch {
      return `The dashboard answered with status ${request.status}.`;
    }
  }

  page.addEventListener('htmx:configRequest', (event) => {
    if (event.target !== page) return;
    event.detail.path = page.dataset.url || location.pathname + location.search;
    if (event.detail.triggeringEvent?.type === 'refresh') return;
    event.detail.headers['Sluice-Poll'] = 'true';
    if (!isLive()) event.preventDefault();
  });

  page.addEventListener('htmx:beforeSwap', (event) => {
    if (event.target !== page || event.detail.xhr.status === 503) return;
    // Redis is back, or a sign-in page has answered in the dashboard's place.
    if (page.dataset.template === 'error' || /^\s*<!doctype/i.test(event.detail.serverResponse) && !event.detail.isError) {
      event.preventDefault();
      location.reload();
    }
  });

  page.addEventListener('htmx:afterSwap', (event) => {
    if (event.target !== page) return;
    lastUpdate = new Date();
    report('');
  });

  page.addEventListener('htmx:responseError', (event) => report(problemOf(event.detail.xhr)));
  for (const name of ['htmx:sendError', 'htmx:timeout']) {
    page.addEventListener(name, () => report('The dashboard is not answering.'));
  }

  page.addEventListener('input', (event) => {
    const form = event.target.closest('[data-filter]');
    if (!form) return;
    const query = new URLSearchParams([...new FormData(form)].filter(([, value]) => value)).toString();
    history.replaceState(null, '', location.pathname + (query && `?${query}`));
    refresh();
  });

  toggle?.setAttribute('aria-pressed', sessionStorage.getItem('sluice-live') ?? 'true');
  toggle?.addEventListener('click', () => {
    toggle.setAttribute('aria-pressed', String(!isLive()));
    sessionStorage.setItem('sluice-live', String(isLive()));
  });
  document.addEventListener('sluice:changed', refresh);

  document.addEventListener('keydown', (event) => {
    const search = page.querySelector('[type=search]');
    if (event.key === '/' && search && !event.target.closest('input, textarea, dialog')) {
      event.preventDefault();
      search.focus();
    }
  });
})();
