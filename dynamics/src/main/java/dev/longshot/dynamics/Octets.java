package dev.longshot.dynamics;

import static dev.longshot.dynamics.LaneFft.COMPLEX;
import static dev.longshot.dynamics.Lanes.SPECIES;
import static dev.longshot.dynamics.Lanes.START;
import static dev.longshot.dynamics.Lanes.WIDTH;
import static dev.longshot.dynamics.Lanes.place;
import static jdk.incubator.vector.DoubleVector.fromArray;

import java.util.stream.IntStream;
import jdk.incubator.vector.DoubleVector;

/** The radix-8 pass of a {@link PlaneFft}, on eight neighbours of a line. It saves a pass over {@link Butterflies} where the length is an odd power of two. */
final class Octets {
    private static final double HALF_ROOT = Math.sqrt(0.5);

    private Octets() {}

    /** For one line of this length. It needs no table of factors. */
    static Butterflies.Level level(int length) {
        return new Butterflies.Level(
                COMPLEX,
                IntStream.range(0, length / 8).map(n -> START + 8 * n * COMPLEX).toArray(),
                new double[0]);
    }

    /** Transforms the even values and the odd ones apart, and joins them in bit-reversed order. */
    static void forward(double[] x, Butterflies.Level level) {
        int s = place(level.stride());
        int[] starts = level.starts();
        DoubleVector half = DoubleVector.broadcast(SPECIES, HALF_ROOT);
        for (int n = 0; n < starts.length; n++) {
            int p0 = place(starts[n]),
                    p1 = p0 + s,
                    p2 = p1 + s,
                    p3 = p2 + s,
                    p4 = p3 + s,
                    p5 = p4 + s,
                    p6 = p5 + s,
                    p7 = p6 + s;
            DoubleVector ar = fromArray(SPECIES, x, p0), ai = fromArray(SPECIES, x, p0 + WIDTH);
            DoubleVector br = fromArray(SPECIES, x, p4), bi = fromArray(SPECIES, x, p4 + WIDTH);
            DoubleVector cr = fromArray(SPECIES, x, p2), ci = fromArray(SPECIES, x, p2 + WIDTH);
            DoubleVector dr = fromArray(SPECIES, x, p6), di = fromArray(SPECIES, x, p6 + WIDTH);
            DoubleVector pr = ar.add(br), pi = ai.add(bi), qr = cr.add(dr), qi = ci.add(di);
            DoubleVector mr = ar.sub(br), mi = ai.sub(bi), nr = cr.sub(dr), ni = ci.sub(di);
            DoubleVector e0r = pr.add(qr), e0i = pi.add(qi), e2r = pr.sub(qr), e2i = pi.sub(qi);
            DoubleVector e1r = mr.add(ni), e1i = mi.sub(nr), e3r = mr.sub(ni), e3i = mi.add(nr);
            DoubleVector fr = fromArray(SPECIES, x, p1), fi = fromArray(SPECIES, x, p1 + WIDTH);
            DoubleVector gr = fromArray(SPECIES, x, p5), gi = fromArray(SPECIES, x, p5 + WIDTH);
            DoubleVector hr = fromArray(SPECIES, x, p3), hi = fromArray(SPECIES, x, p3 + WIDTH);
            DoubleVector kr = fromArray(SPECIES, x, p7), ki = fromArray(SPECIES, x, p7 + WIDTH);
            pr = fr.add(gr);
            pi = fi.add(gi);
            qr = hr.add(kr);
            qi = hi.add(ki);
            mr = fr.sub(gr);
            mi = fi.sub(gi);
            nr = hr.sub(kr);
            ni = hi.sub(ki);
            DoubleVector re = pr.add(qr), im = pi.add(qi);
            e0r.add(re).intoArray(x, p0);
            e0i.add(im).intoArray(x, p0 + WIDTH);
            e0r.sub(re).intoArray(x, p1);
            e0i.sub(im).intoArray(x, p1 + WIDTH);
            re = pr.sub(qr);
            im = pi.sub(qi);
            e2r.add(im).intoArray(x, p2);
            e2i.sub(re).intoArray(x, p2 + WIDTH);
            e2r.sub(im).intoArray(x, p3);
            e2i.add(re).intoArray(x, p3 + WIDTH);
            re = mr.add(ni);
            im = mi.sub(nr);
            DoubleVector tr = re.add(im).mul(half), ti = im.sub(re).mul(half);
            e1r.add(tr).intoArray(x, p4);
            e1i.add(ti).intoArray(x, p4 + WIDTH);
            e1r.sub(tr).intoArray(x, p5);
            e1i.sub(ti).intoArray(x, p5 + WIDTH);
            re = mr.sub(ni);
            im = mi.add(nr);
            tr = im.sub(re).mul(half);
            ti = re.add(im).mul(half);
            e3r.add(tr).intoArray(x, p6);
            e3i.sub(ti).intoArray(x, p6 + WIDTH);
            e3r.sub(tr).intoArray(x, p7);
            e3i.add(ti).intoArray(x, p7 + WIDTH);
        }
    }

    /** The adjoint of {@link #forward}. */
    static void backward(double[] x, Butterflies.Level level) {
        int s = place(level.stride());
        int[] starts = level.starts();
        DoubleVector half = DoubleVector.broadcast(SPECIES, HALF_ROOT);
        for (int n = 0; n < starts.length; n++) {
            int p0 = place(starts[n]),
                    p1 = p0 + s,
                    p2 = p1 + s,
                    p3 = p2 + s,
                    p4 = p3 + s,
                    p5 = p4 + s,
                    p6 = p5 + s,
                    p7 = p6 + s;
            DoubleVector ar = fromArray(SPECIES, x, p0), ai = fromArray(SPECIES, x, p0 + WIDTH);
            DoubleVector br = fromArray(SPECIES, x, p1), bi = fromArray(SPECIES, x, p1 + WIDTH);
            DoubleVector cr = fromArray(SPECIES, x, p2), ci = fromArray(SPECIES, x, p2 + WIDTH);
            DoubleVector dr = fromArray(SPECIES, x, p3), di = fromArray(SPECIES, x, p3 + WIDTH);
            DoubleVector e0r = ar.add(br), e0i = ai.add(bi), o0r = ar.sub(br), o0i = ai.sub(bi);
            DoubleVector e2r = cr.add(dr), e2i = ci.add(di), o2r = di.sub(ci), o2i = cr.sub(dr);
            DoubleVector fr = fromArray(SPECIES, x, p4), fi = fromArray(SPECIES, x, p4 + WIDTH);
            DoubleVector gr = fromArray(SPECIES, x, p5), gi = fromArray(SPECIES, x, p5 + WIDTH);
            DoubleVector hr = fromArray(SPECIES, x, p6), hi = fromArray(SPECIES, x, p6 + WIDTH);
            DoubleVector kr = fromArray(SPECIES, x, p7), ki = fromArray(SPECIES, x, p7 + WIDTH);
            DoubleVector e1r = fr.add(gr), e1i = fi.add(gi), e3r = hr.add(kr), e3i = hi.add(ki);
            DoubleVector pr = e0r.add(e2r), pi = e0i.add(e2i), qr = e1r.add(e3r), qi = e1i.add(e3i);
            DoubleVector mr = e0r.sub(e2r), mi = e0i.sub(e2i), nr = e1r.sub(e3r), ni = e1i.sub(e3i);
            DoubleVector ur = fr.sub(gr), ui = fi.sub(gi), vr = hr.sub(kr), vi = hi.sub(ki);
            pr.add(qr).intoArray(x, p0);
            pi.add(qi).intoArray(x, p0 + WIDTH);
            pr.sub(qr).intoArray(x, p4);
            pi.sub(qi).intoArray(x, p4 + WIDTH);
            mr.sub(ni).intoArray(x, p2);
            mi.add(nr).intoArray(x, p2 + WIDTH);
            mr.add(ni).intoArray(x, p6);
            mi.sub(nr).intoArray(x, p6 + WIDTH);
            DoubleVector o1r = ur.sub(ui), o1i = ur.add(ui), o3r = vr.add(vi), o3i = vr.sub(vi);
            pr = o0r.add(o2r);
            pi = o0i.add(o2i);
            qr = o1r.sub(o3r).mul(half);
            qi = o1i.add(o3i).mul(half);
            mr = o0r.sub(o2r);
            mi = o0i.sub(o2i);
            nr = o1r.add(o3r).mul(half);
            ni = o1i.sub(o3i).mul(half);
            pr.add(qr).intoArray(x, p1);
            pi.add(qi).intoArray(x, p1 + WIDTH);
            pr.sub(qr).intoArray(x, p5);
            pi.sub(qi).intoArray(x, p5 + WIDTH);
            mr.sub(ni).intoArray(x, p3);
            mi.add(nr).intoArray(x, p3 + WIDTH);
            mr.add(ni).intoArray(x, p7);
            mi.sub(nr).intoArray(x, p7 + WIDTH);
        }
    }
}
