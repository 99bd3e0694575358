// The no-signal page goes back to the one it stands in for as soon as the site answers.
const RETRY = 4000;
const retry = () => fetch("/signed-in/").then(({ ok }) => ok && location.reload(), () => {});

document.querySelector("button").addEventListener("click", () => location.reload());
addEventListener("online", retry);
setInterval(retry, RETRY);
