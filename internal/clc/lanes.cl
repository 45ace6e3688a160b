// Vectors of 16 lanes. The drivers for processors are built on Clang, whose own
// operations become single instructions where the standard ones do not.

// Nothing outside the kernel calls these functions, so how they take wide vectors is no matter.
#pragma clang diagnostic ignored "-Wpsabi"

#define IOTA ((int16)(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15))
#define EACH(f, ...) \
  f(s0, __VA_ARGS__) f(s1, __VA_ARGS__) f(s2, __VA_ARGS__) f(s3, __VA_ARGS__) \
  f(s4, __VA_ARGS__) f(s5, __VA_ARGS__) f(s6, __VA_ARGS__) f(s7, __VA_ARGS__) \
  f(s8, __VA_ARGS__) f(s9, __VA_ARGS__) f(sa, __VA_ARGS__) f(sb, __VA_ARGS__) \
  f(sc, __VA_ARGS__) f(sd, __VA_ARGS__) f(se, __VA_ARGS__) f(sf, __VA_ARGS__)

#define GATHER(a, i) (uint16)( \
  a[i.s0], a[i.s1], a[i.s2], a[i.s3], a[i.s4], a[i.s5], a[i.s6], a[i.s7], \
  a[i.s8], a[i.s9], a[i.sa], a[i.sb], a[i.sc], a[i.sd], a[i.se], a[i.sf])
#define SCATTER_LANE(s, a, i, v, active) if (active.s) a[i.s] = v.s;
#define SCATTER(a, i, v, active) EACH(SCATTER_LANE, a, i, v, active)

// A block's idle lanes are its own, so a store may rewrite them.
#define LOAD(space, p) (*(space uint16 *)(p))
#define STORE(space, p, v, active) LOAD(space, p) = active ? v : LOAD(space, p)

#if defined(__clang__) && defined(__AVX512DQ__) && defined(__x86_64__)

typedef int loose16 __attribute__((ext_vector_type(16), aligned(4)));

#define ANY(m) (__builtin_ia32_cvtd2mask512(m) != 0)
#define SQRT(x) __builtin_ia32_sqrtps512(x, 4)
#define FLOOR(x) __builtin_ia32_rndscaleps_mask(x, 9, x, 0xffff, 4)
#define RINT(x) __builtin_ia32_rndscaleps_mask(x, 8, x, 0xffff, 4)
#define TO_FLOAT(x) __builtin_convertvector(x, float16)
#define TO_INT(x) __builtin_ia32_cvttps2dq512_mask(x, (int16)(0), 0xffff, 4)

// Hides where a mask comes from. Clang would chain a row of masked comparisons, which is slow.
static inline __attribute__((always_inline)) int16 apart(int16 m) {
  ushort bits = __builtin_ia32_cvtd2mask512(m);
  __asm__("" : "+k"(bits));
  return __builtin_ia32_cvtmask2d512(bits);
}

static inline __attribute__((always_inline)) int16 lookup(__global uint *table, int16 i, const int n) {
  __global loose16 *t = (__global loose16 *)table;
  if (n <= 16) return __builtin_ia32_permvarsi512(t[0], i);
  int16 v = __builtin_ia32_vpermi2vard512(t[0], i, t[1]);
#pragma unroll
  for (int k = 2; 16 * k < n; k++) v = i >= 16 * k ? as_int16(__builtin_ia32_permvarsi512(t[k], i)) : v;
  return v;
}

#elif defined(__clang__) && defined(__AVX2__) && defined(__x86_64__)

typedef int loose8 __attribute__((ext_vector_type(8), aligned(4)));

#define HALVES(type, f, x, ...) (type)(f((x).lo, ##__VA_ARGS__), f((x).hi, ##__VA_ARGS__))
#define ANY(m) (__builtin_ia32_movmskps256(as_float8((m).lo | (m).hi)) != 0)
#define SQRT(x) HALVES(float16, __builtin_ia32_sqrtps256, x)
#define FLOOR(x) HALVES(float16, __builtin_ia32_roundps256, x, 9)
#define RINT(x) HALVES(float16, __builtin_ia32_roundps256, x, 8)
#define TO_FLOAT(x) __builtin_convertvector(x, float16)
#define TO_INT(x) HALVES(int16, __builtin_ia32_cvttps2dq256, x)
#define apart(m) (m)

static inline __attribute__((always_inline)) int8 lookup8(int8 i, __global loose8 *t, const int n) {
  int8 v = __builtin_ia32_permvarsi256(t[0], i);
#pragma unroll
  for (int k = 1; 8 * k < n; k++) v = i >= 8 * k ? as_int8(__builtin_ia32_permvarsi256(t[k], i)) : v;
  return v;
}
#define lookup(table, i, n) HALVES(int16, lookup8, i, (__global loose8 *)(table), n)

#else

#define ANY(m) any(m)
#define SQRT(x) sqrt(x)
#define FLOOR(x) floor(x)
#define RINT(x) rint(x)
#define TO_FLOAT(x) convert_float16(x)
#define TO_INT(x) convert_int16(x)
#define apart(m) (m)

static inline uint16 lookup(__global uint *table, int16 i, const int n) {
  const int16 safe = i & 127; // an image is padded by as much
  return GATHER(table, safe);
}

#endif
