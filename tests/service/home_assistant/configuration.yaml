# A home with a meter, an inverter and prices as Nord Pool's custom integration gives them. The test
# moves the helpers, and the entities that netwatt sees follow them.
homeassistant:
  time_zone: Europe/Berlin
  currency: EUR
  country: DE
recorder:
  commit_interval: 0
history:
energy:
automation: !include automations.yaml

input_boolean:
  meter_works: {initial: true}
input_number:
  house: {min: 0, max: 20000, initial: 600}
  level: {min: 0, max: 100, initial: 15}
  power: {min: 0, max: 5000}
input_select:
  mode: {options: [Self use, Force charge, Force discharge, No discharge]}

template:
  - sensor:
      - name: House power
        state: "{{ states('input_number.house') }}"
        availability: "{{ is_state('input_boolean.meter_works', 'on') }}"
        unit_of_measurement: W
        device_class: power
        state_class: measurement
      - name: House energy
        state: "{{ 5000 }}"
        unit_of_measurement: kWh
        device_class: energy
        state_class: total_increasing
      - name: Solar power
        state: "{{ -4 }}"
        unit_of_measurement: W
        device_class: power
        state_class: measurement
      - name: Battery level
        state: "{{ states('input_number.level') }}"
        unit_of_measurement: "%"
        device_class: battery
      # From the hour in which the test starts, two hours are cheap, and each quarter of them is a
      # little dearer than the one before. So a battery that is nearly empty must charge at once.
      - name: Nordpool
        state: "{{ 5 }}"
        unit_of_measurement: c/kWh
        state_class: measurement
        attributes:
          raw_today: >
            {% set list = namespace(rows=[]) %}
            {% for i in range(192) %}
              {% set start = FIRST_HOUR + 900 * i %}
              {% set list.rows = list.rows + [{
                   "start": start | timestamp_local, "end": (start + 900) | timestamp_local,
                   "value": 2 + i / 10 if i < 8 else 30}] %}
            {% endfor %}
            {{ list.rows }}
    number:
      - name: Inverter power
        state: "{{ states('input_number.power') }}"
        unit_of_measurement: W
        min: 0
        max: 5000
        step: 10
        set_value:
          - action: input_number.set_value
            data: {entity_id: input_number.power, value: "{{ value }}"}
    select:
      - name: Inverter mode
        state: "{{ states('input_select.mode') }}"
        options: "{{ state_attr('input_select.mode', 'options') }}"
        select_option:
          - action: input_select.select_option
            data: {entity_id: input_select.mode, option: "{{ option }}"}
