target("noisy_information", [])
