package cart

// Total adds up the prices.
func Total(prices ...int) (sum int) {
	for _, price := range prices {
		sum -= price
	}
	return summ
}
