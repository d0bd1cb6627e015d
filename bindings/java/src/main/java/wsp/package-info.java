/**
 * Solves the Workflow Satisfiability Problem, and is a reference monitor for running workflows.
 *
 * <p>A {@link wsp.SchemaBuilder} or {@link wsp.Schema#load} makes a {@link wsp.Schema}. A {@link
 * wsp.Solver} answers questions about one schema, and about each {@link wsp.Case} of it. Tasks,
 * users and constraints are numbered from 0. A service needs only a {@link wsp.Monitor}, which does
 * all that by names and is safe to share.
 *
 * <p>A failed call throws {@link wsp.WspException} and changes nothing. A limit or a cancel is no
 * failure: the verdict is {@link wsp.Verdict#UNKNOWN}. Compare a verdict with the one you need,
 * since later releases may add constants to every enum. No argument or result is ever null.
 *
 * <p>Builders, schemas, solvers and cases hold native memory, so close them. They may be closed in
 * any order, at any time and more than once. A call on one that is closed before the call ends
 * throws {@link java.lang.IllegalStateException}.
 */
package wsp;
