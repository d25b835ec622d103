// Draws a queue's history.
(() => {
  const section = document.getElementById('charts');
  if (!section) return;

  const SERIES = {
    ready: ['Ready', '--accent'],
    delayed: ['Delayed', '--violet'],
    inFlight: ['In flight', '--accent'],
    stuck: ['Stuck', '--critical'],
    pushed: ['In', '--violet'],
    acked: ['Out', '--fine'],
    failed: ['Failed', '--critical'],
    waitP50: ['p50', '--fine'],
    waitP95: ['p95', '--violet'],
    waitP99: ['p99', '--critical'],
    runP50: ['p50', '--fine'],
    runP95: ['p95', '--violet'],
    runP99: ['p99', '--critical'],
  };
  const HEIGHT = 130;
  const RELOAD_MILLIS = 10_000;
  const figures = [...section.querySelectorAll('figure')];
  const note = section.querySelector('.note');
  const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
  const exact = new Intl.NumberFormat('en', { maximumFractionDigits: 1 });
  const clock = (seconds, withSeconds) => new Date(seconds * 1000).toISOString().slice(11, withSeconds ? 19 : 16);
  const UNITS = [[7_200_000, 3_600_000, 'h'], [120_000, 60_000, 'min'], [1000, 1000, 's'], [0, 1, 'ms']];
  let range = localStorage.getItem('sluice-range') === 'day' ? 'day' : 'hour';
  let points = { history: [], timings: [] };
  let plots = new Map();

  function duration(millis) {
    const [, size, unit] = UNITS.find(([from]) => millis >= from);
    return `${compact.format(millis / size)} ${unit}`;
  }

  // A canvas can't read a variable that holds light-dark(), but an element can.
  function colour(variable) {
    note.style.color = `var(${variable})`;
    const { color } = getComputedStyle(note);
    note.style.color = '';
    return color;
  }

  const keysOf = (figure) => figure.dataset.series.split(' ');
  const dataOf = (figure) => ['time', ...keysOf(figure)].map((key) => points[figure.dataset.points].map((point) => point[key]));
  const hasData = (figure) => dataOf(figure)[0].length > 1 && dataOf(figure).slice(1).flat().some((value) => value > 0);

  // With no pointer on the chart, its legend shows the latest figures.
  const legend = (format) => (plot, value, series, index) => {
    const shown = index === null ? plot.data[series].at(-1) : value;
    return shown === null || shown === undefined ? '–' : format(shown);
  };

  function plot(figure) {
    const axis = { stroke: colour('--muted'), font: `11px ${getComputedStyle(section).fontFamily}`, ticks: { show: false } };
    const isTime = figure.dataset.points === 'timings';
    const series = keysOf(figure).map((key) => {
      const stroke = colour(SERIES[key][1]);
      const fill = stroke.replace('rgb(', 'rgba(').replace(')', ', 0.1)');
      return { label: SERIES[key][0], stroke, fill: isTime ? null : fill, width: 1.5, points: { show: false }, value: legend(isTime ? duration : exact.format) };
    });
    return new uPlot({
      width: figure.clientWidth,
      height: HEIGHT,
      padding: [8, 16, 0, 0],
      cursor: { y: false, drag: { x: false }, sync: { key: 'history', setSeries: false } },
      scales: { y: { range: (_, low, high) => [0, Math.max(1, high * 1.1)] } },
      axes: [
        { ...axis, size: 24, space: 70, grid: { show: false }, values: (_, times, index, space, step) => times.map((time) => clock(time, step < 60)) },
        { ...axis, size: isTime ? 54 : 42, space: 24, grid: { stroke: colour('--line'), width: 1 }, values: (_, values) => values.map(isTime ? duration : compact.format) },
      ],
      series: [{ label: 'At', value: legend((time) => `${clock(time, true)} UTC`) }, ...series],
    }, dataOf(figure), figure);
  }

  // An empty chart takes no room.
  function draw() {
    plots.forEach((old) => old.destroy());
    figures.forEach((figure) => (figure.hidden = !hasData(figure)));
    const shown = figures.filter(hasData);
    section.classList.toggle('drawn', shown.length > 0);
    plots = new Map(shown.map((figure) => [figure, plot(figure)]));
  }

  async function read(route) {
    const url = new URL(`${section.dataset.routes}${route}?range=${range}`, location.origin);
    const response = await fetch(url, { headers: { 'Sluice-Poll': 'true' } });
    if (!response.ok) throw new Error(response.statusText);
    return response.json();
  }

  async function load() {
    const asked = range;
    section.querySelectorAll('[data-range]').forEach((button) => button.setAttribute('aria-pressed', String(button.dataset.range === range)));
    try {
      const [history, timings] = await Promise.all([read('history'), read('timings')]);
      if (asked !== range) return;
      points = { history, timings: timings.history };
      note.textContent = figures.some(hasData) ? '' : `Nothing to chart for the last ${range}.`;
    } catch {
      note.textContent = 'The history can’t be read for now.';
    }
    note.classList.remove('loading');
    if (figures.some((figure) => hasData(figure) !== plots.has(figure))) draw();
    else plots.forEach((each, figure) => each.setData(dataOf(figure)));
  }

  section.addEventListener('click', (event) => {
    if (!event.target.dataset.range) return;
    range = event.target.dataset.range;
    localStorage.setItem('sluice-range', range);
    load();
  });
  new ResizeObserver(() => plots.forEach((each, figure) => each.setSize({ width: figure.clientWidth, height: HEIGHT }))).observe(section);
  document.addEventListener('sluice:theme', draw);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', draw);
  setInterval(() => document.hidden || document.querySelector('#live[aria-pressed=false]') || load(), RELOAD_MILLIS);
  load();
})();
