package dev.facet.core.audit;

public final class Restraint {
  double tau; 
  public static Restraint penalty(double[] factors, boolean positive, double ratio, double lambda) { return new Restraint(); }
  public static Restraint budget(double[] factors, boolean positive, double tau) { Restraint r = new Restraint(); r.tau = tau; return r; }
}
