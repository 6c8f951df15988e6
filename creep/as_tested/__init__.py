"""The specimen as it was tested: its measured loading curve against the model, and the shape of its crack fronts."""
