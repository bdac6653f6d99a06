const SECOND = 1000;
const MINUTE = 60 * SECOND;

/** Every wait in the chart, in milliseconds. The time-outs leave room for a CPU 50 times slower than a desktop's. */
export const DELAYS = {
  loadingTimeout: 5 * MINUTE,
  hearingTimeout: 2 * MINUTE,
  understandingTimeout: 2 * MINUTE,
  actingTimeout: MINUTE,
  answeringTimeout: 10 * MINUTE,
  speakingTimeout: 15 * MINUTE,
  chimeTimeout: 30 * SECOND,
  longestRecording: MINUTE,
  wordPace: 140,
  replyPause: 5 * SECOND,
  questionLapse: 20 * SECOND,
  answerWindow: 8 * SECOND,
  listeningRetry: 2 * SECOND,
  conversationLapse: 5 * MINUTE,
  bellPause: 700,
  longestRing: 3 * MINUTE,
  ringMemory: 15 * SECOND,
  dimAfter: MINUTE,
  sleepAfter: 9 * MINUTE,
  driverRetry: 2 * SECOND,
  loadingRetry: 30 * SECOND,
};
export type Delay = keyof typeof DELAYS;
