package main

import "fmt"

func down(n int) int {
	return down(n+1) + 1 // 1: The call on line # goes ever deeper
}

func main() {
	var k int
	var nothing *int
	fmt.Scan(&k)
	a := make([]int, 2)
	switch k {
	case 1:
		fmt.Println(down(0))
	case 2:
		fmt.Println(a[k]) // 2: Line # reads a[2], and a has 2 elements.
	case 3:
		fmt.Println(*nothing) // 3: Line # uses a pointer or a reference that is null.
	case 4:
		fmt.Println(1 / (k - 4)) // 4: Line # divides by zero.
	case 5:
		panic("no") // 5: Line # stops the program with a panic.
	}
}
