package dev.sluice.benchmarks.measure;

import org.HdrHistogram.Histogram;

/** A contender whose latency can be measured. */
public interface Paced extends Contender {
  /** Sends jobs to a running worker without waiting for replies, and checks that each arrives. */
  Histogram latency(Pace pace, int concurrency) throws Exception;
}
