package wsp.flowable;

/** A user, and the id in the model of the task that they have or ask for. */
record Claim(String task, String user) {}
