openapi: "3.1.0"
info:
  title: netwatt serve
  version: "1"
  description: Powers are in the model's unit, and positive into a device.
security: [{}, {token: []}]
paths:
  /healthz:
    get:
      summary: Whether there are set-points to follow. It needs no token.
      security: []
      responses:
        "200": {description: It runs., content: {application/json: {schema: {$ref: "#/components/schemas/Health"}}}}
        "503": {description: It is starting or in safe mode., content: {application/json: {schema: {$ref: "#/components/schemas/Health"}}}}
  /api/v1/plan:
    get:
      summary: The present plan, as netwatt step prints it.
      responses:
        "200": {description: The plan., content: {application/json: {schema: {$ref: "#/components/schemas/Plan"}}}}
        "503": {description: There is none to follow., content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}}
  /api/v1/status:
    get:
      summary: The health, the set-points with their reasons, the cost so far and the sources.
      responses:
        "200": {description: The status., content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}}
  /api/v1/measurements:
    post:
      summary: Gives measurements of this moment. Either all of them count, or none.
      requestBody:
        required: true
        content:
          application/json:
            example: {battery.energy: 4.2}
            schema:
              type: object
              description: By DEVICE.STATE, or by the name of a source that takes posts.
              additionalProperties:
                description: A number, a text with a unit such as "42 %", a map with value and unit, or a list of rows with start, end and value.
                type: [number, boolean, string, object, array]
      responses:
        "200": {description: The status after the plan that they led to., content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}}
        "400": {description: One of them is wrong., content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}}
        "413": {description: The body is larger than 1 MB.}
        "415": {description: The body is not sent as JSON.}
  /metrics:
    get:
      summary: Figures for Prometheus.
      responses:
        "200": {description: The figures., content: {text/plain: {schema: {type: string}}}}
  /openapi.json:
    get:
      summary: This document.
      responses:
        "200": {description: This document., content: {application/json: {schema: {type: object}}}}
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  schemas:
    Error:
      type: object
      required: [error]
      properties:
        error: {type: string}
    Health:
      type: object
      required: [health]
      properties:
        health: {enum: [ok, alarm, starting, safe]}
    Plan:
      type: object
      required: [status, at, until, set_points, power, price, state]
      properties:
        status: {enum: [optimal, feasible]}
        at: {type: string, description: When the present period began.}
        until: {type: string, description: When the set-points expire.}
        set_points: {type: object, additionalProperties: {type: number}}
        power: {type: object, additionalProperties: {type: array, items: {type: number}}}
        price: {type: object, additionalProperties: {type: array}}
        state: {type: object, additionalProperties: {type: array}}
    SetPoint:
      type: object
      required: [intent, power, power_min, power_max, until, reason]
      properties:
        intent: {enum: [self_consume, charge_at_least, discharge_at_least, hold, safe]}
        power: {type: [number, "null"]}
        power_min: {type: [number, "null"]}
        power_max: {type: [number, "null"]}
        until: {type: [string, "null"]}
        reason: {type: string}
    Status:
      type: object
      required: [health, alarms, warnings, now, commands, set_points, so_far, sources]
      properties:
        health: {enum: [ok, alarm, starting, safe]}
        alarms:
          type: array
          items:
            type: object
            properties:
              kind: {enum: [source, broker, plan, action, model, history]}
              message: {type: string}
        warnings: {type: array, items: {type: string}}
        now: {type: string}
        commands: {type: boolean, description: Whether entities of Home Assistant are set.}
        set_points: {type: object, additionalProperties: {$ref: "#/components/schemas/SetPoint"}}
        so_far: {type: [object, "null"], description: The cost of the set-points and of the self-consumption rule.}
        sources:
          type: array
          items:
            type: object
            properties:
              name: {type: string}
              origin: {type: string}
              read: {type: string}
              value: {type: [number, "null"]}
              unit: {type: string}
              age_seconds: {type: [number, "null"]}
              fault: {type: string}
              stale: {type: boolean}
