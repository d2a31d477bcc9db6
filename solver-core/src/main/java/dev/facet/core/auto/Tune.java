package dev.facet.core.auto;

public final class Tune {
    public static boolean LOG;
    static final java.util.concurrent.ConcurrentHashMap<String, Double> V = new java.util.concurrent.ConcurrentHashMap<>();
    public static double get(String n, double d) { return V.computeIfAbsent(n, k -> Double.parseDouble(System.getProperty(k, "" + d))); }
    public static void log(String s) { if (LOG) System.err.println("      " + (System.nanoTime() / 10000 % 1000000) / 100.0 + " " + s); }
}
