//go:build bench

package bench

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// percentile is by nearest rank, so it is always one of the values.
func percentile[T cmp.Ordered](values []T, percent float64) T {
	rank := int(math.Ceil(percent / 100 * float64(len(values))))
	return slices.Sorted(slices.Values(values))[max(rank, 1)-1]
}

func median[T cmp.Ordered](values []T) T { return percentile(values, 50) }

// printTable prints Markdown. The first row is the heading.
func printTable(rows ...[]string) {
	fmt.Println()
	for i, row := range rows {
		fmt.Println("| " + strings.Join(row, " | ") + " |")
		if i == 0 {
			fmt.Println(strings.Repeat("|---", len(row)) + "|")
		}
	}
	fmt.Println()
}
