package dev.longshot.dynamics;

import java.util.function.UnaryOperator;

/**
 * A cheaper, rougher stand-in for some of a simulator's steps. It only ever steers a splitter, so its errors cost
 * variance and no bias.
 *
 * @param simulator whose own steps, from 0, cover that time
 * @param restriction makes a new state of it from one of the full system
 * @param cost what a forecast over all its steps was measured to cost, in steps of the full system
 * @param <S> the state
 */
public record Coarse<S>(Simulator<S> simulator, UnaryOperator<S> restriction, double cost) {}
