package main

import (
	"bufio"
	"fmt"
	"os"
	"strings"
	"time"
)

var table [600 << 20]byte
var sink int

func depth(n int) int {
	if n == 0 {
		return 0
	}
	return depth(n-1) + 1
}

func touched(memory []byte) []byte {
	for i := 0; i < len(memory); i += 2048 {
		memory[i] = 1
	}
	return memory
}

func spin(forEver bool, done chan bool) {
	for forEver {
		sink++
	}
	done <- true
}

func main() {
	input := bufio.NewReader(os.Stdin)
	var what string
	var n int
	fmt.Fscan(input, &what, &n)
	done := make(chan bool, 4)
	switch what {
	case "fill":
		touched(make([]byte, n<<20))
	case "static":
		touched(table[:n<<20])
	case "churn":
		kept := make([][]byte, n*256)
		for i := 0; i < 5*len(kept); i++ {
			kept[i%len(kept)] = touched(make([]byte, 4000))
		}
	case "stream":
		for lines := bufio.NewScanner(input); lines.Scan(); {
			sink += len(lines.Text())
		}
	case "recurse":
		sink = depth(n)
	case "spin":
		spin(true, done)
	case "sleep":
		time.Sleep(time.Duration(n) * time.Second)
	case "threads":
		for i := 0; i < 4; i++ {
			go spin(n > 0, done)
		}
		<-done
	case "blank":
		for {
			fmt.Print(strings.Repeat("\n", 8192))
		}
	case "drip":
		for {
			fmt.Println()
		}
	case "stderr":
		os.Stderr.WriteString(strings.Repeat("e", n<<20))
	}
	fmt.Println("ok")
	switch what {
	case "crash":
		sink = []int{}[n]
	case "divide":
		sink = 7 / n
	case "exit":
		os.Exit(n)
	}
}
