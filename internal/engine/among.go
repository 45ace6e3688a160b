package engine

import "context"

type amongKey struct{}

// Among returns a context whose batches are part of a whole of n problems. The
// auto backend chooses as it would for the whole, so every part gets the same bits.
func Among(ctx context.Context, n int) context.Context { return context.WithValue(ctx, amongKey{}, n) }

// Whole returns the size of the whole to which a batch of n problems belongs.
func Whole(ctx context.Context, n int) int {
	whole, _ := ctx.Value(amongKey{}).(int)
	return max(whole, n)
}
