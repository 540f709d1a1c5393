
for (const calendar of document.querySelectorAll(".calendar")) {
  calendar.parentElement.scrollLeft = calendar.scrollWidth; // to the newest days
  // A row is one picture, so its tooltip follows the pointer from day to day.
  calendar.addEventListener("pointermove", (event) => {
    const strip = event.target.closest(".strip");
    if (!strip) return;
    const { left, width } = strip.getBoundingClientRect();
    const day = new Date(calendar.dataset.first);
    day.setUTCDate(day.getUTCDate() + Math.floor(((event.clientX - left) / width) * calendar.dataset.days));
    strip.parentElement.title = day.toISOString().slice(0, 10);
  });
}
