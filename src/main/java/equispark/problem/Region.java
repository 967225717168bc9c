package equispark.problem;

/** A closed convex set T among the maps. */
public interface Region extends Mapping {}
