package runoff

// Weather is what drives a model for one day.
type Weather struct {
	RainMM float64
	// PETMM is the potential evapotranspiration.
	PETMM float64
	// TemperatureC is NaN in a study that has no temperatures.
	TemperatureC float64
}
