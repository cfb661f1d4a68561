/* Brings the board one topic from Python, and carries back what the board says. Either may be mounted first. */

export default function mount({ data: { topic, content, hears }, setTriggerValue }) {
  window.boardPost ??= {};
  const post = window.boardPost, parcel = { content, say: hears && ((said) => setTriggerValue("said", said)) };
  post[topic] = parcel;
  dispatchEvent(new Event("elv-delivered"));
  return () => post[topic] === parcel && delete post[topic];
}
