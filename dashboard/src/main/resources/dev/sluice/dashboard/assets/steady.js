// Knows whether someone is aiming at the page, so that nothing moves under the pointer or the focus.
const steady = (() => {
  const CONTROL = 'button, a[href], [type=checkbox]';
  const REGION = 'table, .findings, .groups, .strip, .buttons, .tabs';
  const TOUCH_MILLIS = 1500;
  const PARKED_MILLIS = 10_000;
  const SURPRISE_MILLIS = 1000;
  const JITTER_PIXELS = 4;
  const page = document.getElementById('page');
  let pointer = null;

  const isAtPointer = (event) => pointer && Math.hypot(event.clientX - pointer.x, event.clientY - pointer.y) <= JITTER_PIXELS;
  const underPointer = () => pointer && document.elementFromPoint(pointer.x, pointer.y);

  function follow(event) {
    const surprisedAt = isAtPointer(event) ? pointer.surprisedAt : 0;
    if (isAtPointer(event) && event.type === 'pointermove') return;
    pointer = { x: event.clientX, y: event.clientY, at: Date.now(), touch: event.pointerType === 'touch', aiming: true, surprisedAt };
  }

  function pointedAt() {
    const still = pointer && Date.now() - pointer.at;
    if (!pointer?.aiming || (pointer.touch && still > TOUCH_MILLIS)) return null;
    // A pointer that was left lying on a table must not hold the page for ever.
    return underPointer()?.closest(still > PARKED_MILLIS ? CONTROL : REGION);
  }

  function selectedRow() {
    const selection = getSelection();
    return selection.isCollapsed ? null : selection.anchorNode?.parentElement?.closest('tr');
  }

  /** The element that must stay where it is, or null if the page is free to move. */
  function anchor() {
    const candidates = [pointedAt(), page.querySelector(`:is(${CONTROL}):focus-visible`), page.querySelector('#list :checked'), selectedRow()];
    return candidates.find((element) => element && page.contains(element) && !element.closest('dialog, form')) ?? null;
  }

  /** Makes a change. If that puts another control under the pointer, a click there is ignored for a moment. */
  function change(work) {
    const before = underPointer()?.closest(CONTROL);
    work();
    if (pointer && underPointer()?.closest(CONTROL) !== before) pointer.surprisedAt = Date.now();
  }

  /** Says that the pointer is only where a dialog was. */
  function leftDialog() {
    if (pointer) Object.assign(pointer, { aiming: false, surprisedAt: Date.now() });
  }

  document.addEventListener('pointermove', follow);
  document.addEventListener('pointerdown', follow);
  document.documentElement.addEventListener('pointerleave', (event) => event.pointerType === 'touch' || (pointer = null));
  document.addEventListener('keydown', () => pointer && (pointer.aiming = false));
  document.addEventListener('close', leftDialog, true);
  document.addEventListener('click', (event) => {
    const byPointer = event.detail > 0 && event.target.closest('button[data-post], form button');
    const surprised = isAtPointer(event) && Date.now() - pointer.surprisedAt < SURPRISE_MILLIS;
    if (byPointer && (event.detail > 1 || surprised)) {
      event.preventDefault();
      event.stopPropagation();
    }
  }, true);

  return { anchor, change };
})();
