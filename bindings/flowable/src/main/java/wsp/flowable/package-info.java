/**
 * Puts the user tasks of a Flowable engine under the wsp reference monitor. Start with {@link
 * wsp.flowable.WspConfigurator}.
 */
package wsp.flowable;
